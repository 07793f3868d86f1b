import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MODELS } from "../../analysis/detectors/index.js";
import { LARD, Project, expectRefusal } from "./project.js";

const PROGRAM = `import { Worker, isMainThread, workerData } from "node:worker_threads";
const cells = workerData ?? new Int32Array(new SharedArrayBuffer(256));
if (!isMainThread) {
  while (Atomics.compareExchange(cells, 0, 0, 1) !== 0);
  cells[16]++;
  Atomics.store(cells, 0, 0);
  if (process.env.RACY) cells[32] = 1; // <b>
} else for (const _ of [1, 2]) new Worker(new URL(import.meta.url), { workerData: cells });`;

const STD = "T0|w(<b>)|1\nT1|w(<b>)|2\nT0|acq(m)|3\nT0|w(y)|4\nT0|rel(m)|5\nT1|acq(m)|6\nT1|w(y)|7\nT1|rel(m)|8\n";

function recorded(env: object) {
  const project = new Project({ "main.mjs": PROGRAM });
  Object.assign(project.env, env);
  project.lard("run", "--on-race", "continue", "--record", "run.trace", "--report", "live.json", "main.mjs");
  project.write({ "main.mjs": "" });
  return project;
}

test("a race has the places of the live run in each format, though the source is gone", () => {
  const project = recorded({ RACY: "1" });
  const analyze = (...flags) => project.lard("analyze", "run.trace", "--model", "fasttrack", ...flags);
  expect(analyze()).toMatchObject({ status: 66, stderr: "", stdout: expect.stringMatching(/write by worker \d at main.mjs:7:25\n.*cells\[32\] = 1[^]*\nlard: 1 data race\n\n {2}model +fasttrack\n/) });

  project.write({ "model.json": analyze("--format", "json").stdout });
  const [live, model] = ["live.json", "model.json"].map((name) => JSON.parse(project.read(name)));
  expect(model).toMatchObject({ version: 2, model: "fasttrack", findings: [{ access: { location: live.findings[0].access.location }, memory: { bytes: { start: 128, end: 132 } } }] });
  expect(project.lard("report", "model.json", "live.json").stdout).toMatch(/\nlard: 1 data race\n$/);
  expect(JSON.parse(analyze("--format", "sarif").stdout).runs[0]).toMatchObject({ results: [{ ruleId: "data-race" }], properties: { model: "fasttrack" } });
  expect(analyze("--format", "html").stdout).toMatch(/<mark>cells\[32\].*&#60;b&#62;/);
});

test("a program that locks by hand is clean in every model, and its lock is named", () => {
  const { status, stdout } = recorded({}).lard("analyze", "run.trace", "--model", "all");
  expect(Array.from(stdout.matchAll(/^(\S+) +0 +0 +0 /gm), ([, name]) => name)).toEqual(MODELS.map(({ name }) => name));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/inferred +compare-and-swap lock at main.mjs:4:\d+, used 2 times/)]);
});

test("the comparison has a row for each model, as data and drawn", () => {
  const project = new Project({ "<i>.std": STD });
  const compare = (format) => project.lard("analyze", "<i>.std", "--model", "all", "--format", format);
  const { models } = JSON.parse(compare("json").stdout);
  expect(models.map(({ model, found, missed }) => [model, found + missed])).toEqual(MODELS.map(({ name }) => [name, 1]));
  expect(models.slice(0, 3)).toMatchObject(Array(3).fill({ found: 1, extra: 0 }));
  expect(compare("html")).toMatchObject({ status: 66, stdout: expect.stringMatching(/<title>lard: \d+ models on &#60;i&#62;.std[^]*class="bar"/) });
});

test("a trace that was cut short is analysed with a warning, also from a pipe", () => {
  const project = new Project({ "cut.trace": readFileSync(new URL("../trace/version-1.trace", import.meta.url)).subarray(0, -3), "a.std": `${STD}T0|a` });
  expect(project.lard("analyze", "cut.trace")).toMatchObject({ status: 66, stderr: expect.stringMatching(/^lard: warning: cut.trace was cut short at byte \d+/) });
  const piped = project.run("sh", "-c", 'cat a.std | "$0" "$1" analyze /dev/stdin', process.execPath, LARD);
  expect(piped).toMatchObject({ status: 66, stderr: "lard: warning: /dev/stdin was cut short in line 9, and is read up to there\n" });
});

test("a setting goes to every model that has it, unless one is named", () => {
  const project = new Project({ "a.std": STD });
  const { models } = JSON.parse(project.lard("analyze", "a.std", "--model", "all", "--format", "json", "--machine", "radish.cores=2,cores=6").stdout);
  for (const { model, parameters } of models) if ("cores" in parameters) expect(parameters.cores).toBe(model === "radish" ? 2 : 6);
  expect(project.lard("analyze", "--model", "radish", "--describe").stdout).toMatch(/^ {2}cores=8 +Cores that run the program \(1 to 32\)$/m);
});

test("wrong use names its cause", () => {
  const project = new Project({ "a.std": STD });
  const refused = (words: string, message: string) => expectRefusal(project.lard("analyze", ...words.split(" ")), message);
  refused("a.std --model fasttrak", `unknown model fasttrak. Did you mean fasttrack? Use one of ${MODELS.map(({ name }) => name).join(", ")}, all.`);
  refused("absent", "cannot read absent: no such file or directory");
  refused(".", "cannot read .: illegal operation on a directory");
  refused("a.std --machine cores=2", "hb has no parameters for --machine to set.");
  refused("a.std --model radish --machine core=2", "unknown machine parameter core. Did you mean cores?");
  refused("a.std --model radish --machine lineBytes=48", "machine parameter lineBytes must be a power of two, not 48.");
});
