// Measures recording, reading and replay: `npm run build && node test/trace/rate.mjs`.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CONFIGURATIONS } from "../../dist/analysis/replay/configurations.js";
import { replay } from "../../dist/analysis/replay/reports.js";
import { withFile } from "../../dist/analysis/trace/chunks.js";
import { TraceReader } from "../../dist/analysis/trace/reader.js";
import { fast } from "../../dist/runtime/backends/fast/index.js";

const LARD = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const PROGRAM = `
const cells = (globalThis.escaped = new Int32Array(new SharedArrayBuffer(2 ** 18)));
const start = process.cpuUsage().user;
for (let round = 0; round < 60; round++) for (let i = 1; i < cells.length; i++) cells[i] = cells[i - 1] + round;
console.log(process.cpuUsage().user - start);`;

function microseconds(trace, work) {
  const start = process.cpuUsage().user;
  withFile(trace, (source) => work(new TraceReader(source)));
  return process.cpuUsage().user - start;
}

const folder = mkdtempSync(join(tmpdir(), "lard-rate-"));
try {
  const [program, trace] = ["main.cjs", "run.trace"].map((name) => join(folder, name));
  writeFileSync(program, PROGRAM);
  let events = 0;
  const times = {
    recording: Number(execFileSync(process.execPath, [LARD, "run", "--record", trace, program])),
    reading: microseconds(trace, (reader) => {
      while (reader.next()) events++;
    }),
    "replay on fast": microseconds(trace, (reader) => replay(reader, fast, CONFIGURATIONS.lard, console.error)),
  };
  console.log(`${events} events of ${(statSync(trace).size / events).toFixed(1)} bytes`);
  for (const [name, time] of Object.entries(times)) console.log(`${name}: ${(events / time).toFixed(1)} million events a second`);
} finally {
  rmSync(folder, { recursive: true });
}
