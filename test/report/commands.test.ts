// Reports and suppressions, from the command line.
import { expect, test } from "vitest";
import { formatJson } from "../../runtime/report/saved/json.js";
import { Project, expectRace, expectRefusal, expectSuccess } from "../cli/project.js";
import { at, linesOf, raceBetween, reportIn, reportOf } from "./reports.js";

/** The main thread writes three cells, on line 6. A worker then does the steps that the arguments name. */
const PROGRAM = `const { Worker, isMainThread, workerData } = require("node:worker_threads");
const fs = require("node:fs");
if (isMainThread) {
  const cells = new Int32Array(new SharedArrayBuffer(12)), signal = "written-" + process.pid;
  new Worker(__filename, { workerData: { cells, signal }, argv: process.argv.slice(2), env: {} }).postMessage(0);
  cells.fill(1);
  fs.writeFileSync(signal, "");
} else {
  const { cells, signal } = workerData;
  const steps = {
    first() { cells[0]++; },
    second() { cells[1]++; },
    third() { cells[2]++; }, // lard-ignore
    wasm() { new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }); },
    die() { process.kill(process.pid, "SIGKILL"); },
  };
  while (!fs.existsSync(signal));
  for (const step of process.argv.slice(2)) steps[step]();
}`;

const CONTINUE = ["--on-race", "continue"];

test("a report outlives a kill, merges with another checkout's, and is begun anew by the next run", () => {
  const [here, there] = [new Project({ "src/main.js": PROGRAM }), new Project({ "src/main.js": PROGRAM })];
  there.env.LARD_CACHE_DIR = here.env.LARD_CACHE_DIR;
  const killed = here.lard("run", ...CONTINUE, "--report", "r.json", "src/main.js", "first", "wasm", "second", "die");
  expect(killed.signal).toBe("SIGKILL");
  expect(killed.stderr.split("DataRaceError").slice(1).map((report) => /WebAssembly threads.*\n.*acquire and release/.test(report))).toEqual([false, true]);
  expect(reportIn(here.path("r.json")).findings[0].earlier.lastSynchronization).toMatchObject({ action: "sending a message", location: { file: "src/main.js", line: 5 } });

  expectRace(there.lard("run", "--report", "r.json", "src/main.js", "third", "first"), "src/main.js:6", "src/main.js:11");
  const merged = here.lard("report", "r.json", there.path("r.json"));
  expect([merged.status, merged.stderr, merged.stdout.match(/^(lard|DataRaceError):.*/gm)!.slice(2)]).toEqual([66, "", ["lard: 2 data races"]]);

  expectSuccess(here.lard("run", "--report", "r.json", "src/main.js", "third"));
  expect(expectSuccess(here.lard("report", "r.json"))).toBe("lard: no findings\n");
});

test("the processes of lard exec share one report, and one list of unused suppressions", () => {
  const project = new Project({
    "main.js": PROGRAM,
    "lard.supp": "race:second\nrace:fourth\n",
    "r.json": formatJson(reportOf(raceBetween(at(98), at(99)))),
    "all.js": `const { spawnSync } = require("node:child_process");
      spawnSync(process.execPath, ["main.js", "first"]);
      spawnSync(process.execPath, ["main.js", "second", "third", "die"], { env: {} });`,
  });
  const result = project.lard("exec", ...CONTINUE, "--report", "r.json", "--suppressions", "lard.supp", "--", process.execPath, "all.js");
  expectRace(result, "main.js:6", "main.js:11");
  expect(result.stderr.match(/^lard: .*/gm)).toEqual(["lard: unused suppression at lard.supp:2: race:fourth"]);
  const saved = reportIn(project.path("r.json"));
  expect([linesOf(saved), saved.suppressions.map(({ used }) => used)]).toEqual([["11-6"], [true, false, true]]);
});

test("a comment holds in built output that has none, and one that is unused is listed", () => {
  const project = new Project({
    "src/main.ts": `${PROGRAM}\n// lard-ignore\nexport {};`,
    "tsconfig.json": { compilerOptions: { module: "nodenext", noCheck: true, types: [], lib: ["es5"], removeComments: true, rootDir: "src", outDir: "out" } },
  }).link("lard").link("typescript");
  expectSuccess(project.lard("build"));
  expect(project.node("out/main.js", "third")).toMatchObject({ status: 0, stderr: "lard: unused suppression at src/main.ts:20: // lard-ignore\n" });
});

test("bad input is refused before the program starts, or anything is printed", () => {
  const project = new Project({ "main.js": "console.error('ran')", "lard.supp": "\nrace", "r.json": formatJson(reportOf()) });
  expectRefusal(project.lard("run", "--suppressions", "lard.supp", "main.js"), `${project.path("lard.supp")}:2: expected race:PATTERN, race_top:PATTERN or a # comment, not "race".`);
  expectRefusal(project.lard("exec", "--report", "no/r.json", "--", "node", "main.js"), `cannot write the report ${project.path("no/r.json")}: its folder does not exist`);
  expect(project.lard("report", "r.json", "lost.json")).toMatchObject({ status: 2, stdout: "", stderr: "lard: cannot read lost.json: no such file or directory\n" });
});
