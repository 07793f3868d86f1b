// Prints what lard costs, as ratios of runs taken back to back. A name is that of a table, or of one of its rows.
// Usage: npm run bench -- [--rounds N] [NAME...]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { ADVICE_CASES, printAdvice } from "./advice.mjs";
import { EXPLORE_CASES, printExplore } from "./explore.mjs";
import { printObjects } from "./objects.mjs";
import { printPlanted } from "./planted.mjs";
import { printRadish } from "./radish.mjs";
import { printServer, printServerMemory } from "./server.mjs";
import { KERNELS, STYLES, printKernels, printScaling, printStyles } from "./slowdown.mjs";
import { STARTUP_CASES, printStartup } from "./startup.mjs";
import { printThreads } from "./threads.mjs";
import { printTraces } from "./traces.mjs";
import { printTrends } from "./trends.mjs";

const TABLES = [
  { name: "kernels", rows: KERNELS, print: printKernels },
  { name: "styles", rows: STYLES, print: printStyles },
  { name: "startup", rows: STARTUP_CASES, print: printStartup },
  { name: "scaling", rows: [], print: printScaling },
  { name: "threads", rows: [], print: printThreads },
  { name: "objects", rows: [], print: printObjects },
  { name: "radish", rows: [], print: printRadish },
  { name: "server", rows: [], print: printServer },
  { name: "server-memory", rows: [], print: printServerMemory },
  { name: "explore", rows: EXPLORE_CASES, print: printExplore },
  { name: "traces", rows: [], print: printTraces },
  { name: "planted", rows: [], print: printPlanted },
  { name: "trends", rows: [], print: printTrends },
  { name: "advice", rows: ADVICE_CASES, print: printAdvice },
];
const NAMES = TABLES.flatMap(({ name, rows }) => [name, ...rows]);

const { values, positionals } = parseArgs({ allowPositionals: true, options: { rounds: { type: "string", default: "3" } } });
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1 || !positionals.every((name) => NAMES.includes(name))) {
  console.error(`Usage: npm run bench -- [--rounds N] [NAME...]\nNames: ${NAMES.join(", ")}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, median of ${rounds}`);
for (const { name, rows, print } of TABLES) {
  const isWhole = positionals.length === 0 || positionals.includes(name);
  const chosen = isWhole ? rows : rows.filter((row) => positionals.includes(row));
  if (!isWhole && chosen.length === 0) continue;
  console.log();
  await print(rounds, chosen);
}
