// What following `lard advise` gains: each program is recorded briefly, and then timed unchecked, before and after the change.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { LARD, inScratchFolder, near, printRow } from "./program.mjs";

/** How many rounds of each program are recorded. */
const RECORDED = { "coarse-lock": 1000, "false-sharing": 50_000, "needless-barrier": 20, "contended-lock": 20_000 };

export const ADVICE_CASES = Object.keys(RECORDED);

const node = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });

function firstAdviceOn(program, rounds) {
  return inScratchFolder((folder) => {
    const trace = join(folder, "run.trace");
    node(...LARD, "--record", trace, program, "before", String(rounds));
    return JSON.parse(node(LARD[0], "advise", trace, "--format", "json")).advice[0];
  });
}

/** `cores` is how many the changed program had. Well under 2, the machine was too busy for the workers to run side by side. */
function timeBothVersions(program) {
  const [before, after] = ["before", "after"].map((version) => node(program, version).split(" ").map(Number));
  if (after[0] !== before[0]) throw new Error(`${program} computes something else after the change`);
  return { before: before[1], after: after[1], ratio: before[1] / after[1], cores: after[2] };
}

function measure(program, rounds) {
  const { before, after, ratio, cores } = Array.from({ length: rounds }, () => timeBothVersions(program)).sort((a, b) => a.ratio - b.ratio)[rounds >> 1];
  return [before.toFixed(0), after.toFixed(0), `${ratio.toFixed(2)}×`, cores.toFixed(1)];
}

export async function printAdvice(rounds, names) {
  printRow("lard advise, then unchecked", ["advice", "modelled", "before ms", "after ms", "measured", "cores"]);
  for (const name of names) {
    const program = near(`advice/${name}.mjs`);
    const { verdict, speedUp } = await firstAdviceOn(program, RECORDED[name]);
    printRow(name, [verdict, `${speedUp.toFixed(2)}×`, ...(verdict === "leave" ? [] : measure(program, rounds))]);
  }
}
