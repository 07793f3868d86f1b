// What recording and analysing cost as a trace grows and the program's footprint does not.
import { execFileSync, spawnSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LARD, inScratchFolder, near, printRow } from "./program.mjs";

const REPORT_USAGE = 'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

const recording = (kernel, scale) => (trace) => execFileSync(process.execPath, [...LARD, "--record", trace, near("kernels.mjs"), kernel, String(scale)]);

/** Eight threads, each of which updates some of 4,096 variables under one of 16 locks. */
function writeStd(trace) {
  const section = (step) => {
    const [thread, lock] = [`T${step % 8}`, (step * 7) % 16];
    const accesses = [0, 1, 2, 3].map((index) => `V${lock + 16 * ((step + 61 * index) % 256)}`).map((name) => `${thread}|r(${name})|2\n${thread}|w(${name})|3\n`);
    return `${thread}|acq(L${lock})|1\n${accesses.join("")}${thread}|rel(L${lock})|4\n`;
  };
  writeFileSync(trace, Array.from({ length: 1e6 }, (_, step) => section(step)).join(""));
}

const TRACES = {
  stencil: recording("stencil", 0.01),
  "stencil, ten times as long": recording("stencil", 0.1),
  locked: recording("locked", 0.1),
  "locked, ten times as long": recording("locked", 1),
  "STD format": writeStd,
};

export async function printTraces() {
  printRow("lard analyze --model fasttrack", ["M events", "B/event", "M/second", "peak MiB"]);
  for (const [name, write] of Object.entries(TRACES)) {
    await inScratchFolder((folder) => {
      const trace = join(folder, "run.trace");
      write(trace);
      const start = performance.now();
      const { stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_USAGE, LARD[0], "analyze", trace, "--model", "fasttrack", "--format", "json"], { encoding: "utf8" });
      const microseconds = 1000 * (performance.now() - start);
      const { events } = JSON.parse(stdout).trace;
      printRow(name, [events / 1e6, statSync(trace).size / events, events / microseconds, JSON.parse(stderr).maxRSS / 1024].map((figure) => figure.toFixed(1)));
    });
  }
}
