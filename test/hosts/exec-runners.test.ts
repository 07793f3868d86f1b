import { expect, test } from "vitest";
import { expectRace, expectSuccess } from "../cli/project.js";
import { WORKER_WRITE, bin, countReports, runnerProject } from "./runners.js";

const NODE = process.execPath;

const CLEAN_TEST = `it("is clean", async () => {
  const cells = new Int32Array(new SharedArrayBuffer(8));
  await written(cells);
  cells[0] = 2;
  const exited = written(cells.subarray(1), true);
  if (Atomics.load(cells, 1) !== 1) throw new Error("not written");
  await exited;
});`;

/** Races on line 4, and then takes longer than the grace, with a worker alive and idle. */
const suite = (prologue: string): string => `${prologue}; const { written } = require("./helper.cjs");
it("races", () => {
  const cells = new Int32Array(new SharedArrayBuffer(8)); written(cells);
  cells[0] = 2;
});
it("goes on", async () => {
  const idle = new (require("node:worker_threads").Worker)("setInterval(() => {}, 1000)", { eval: true });
  await new Promise((resolve) => idle.on("online", resolve));
  await new Promise((resolve) => setTimeout(resolve, 2500));
  await idle.terminate();
});
${CLEAN_TEST}`;

test("node --test", () => {
  const project = runnerProject({ "a.test.cjs": suite(`const { it } = require("node:test")`) });
  const result = project.lard("exec", "--grace", "1", "--", NODE, "--test", "--test-reporter=tap");
  expectRace(result, "a.test.cjs:4", WORKER_WRITE);
  expect(result.stdout).toMatch(/not ok 1 - races[^]*\sok 2 - goes on[^]*\sok 3 - is clean/);
  expect(countReports(result.stdout + result.stderr)).toBe(1);
});

test("a deadlock fails its file under node --test, and no other", () => {
  const prologue = `const { it } = require("node:test"); const { written } = require("./helper.cjs");\n`;
  const project = runnerProject({
    "a.test.cjs": `${prologue}it("is stuck", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));`,
    "b.test.cjs": prologue + CLEAN_TEST,
  });
  expect(project.lard("exec", "--", NODE, "--test", "--test-reporter=tap")).toMatchObject({
    status: 66,
    stdout: expect.stringMatching(/not ok 1 - .*a.test.cjs[^]*\sok 2 - is clean/),
    stderr: expect.stringMatching(/^Deadlock: .*\s+wait by the main thread at a.test.cjs:2:/),
  });
});

test("Mocha", () => {
  const project = runnerProject({ "a.test.cjs": suite("") });
  const mocha = [NODE, bin("mocha/bin/mocha.js"), "--timeout", "0", "a.test.cjs"];
  const result = project.lard("exec", "--grace", "1", "--", ...mocha);
  expectRace(result, "a.test.cjs:4", WORKER_WRITE);
  expect(result.stdout).toMatch(/2 passing[^]*1 failing/);
  expect(expectSuccess(project.lard("exec", "--", ...mocha, "--grep", "clean"))).toContain("1 passing");
});

// Babel moves `jest.mock` to the top and joins lines, so the lines that run are not these.
const JEST_FILES = {
  "package.json": { jest: { testTimeout: 100_000, cacheDirectory: "<rootDir>/.jest" } },
  "counter.js": `exports.bump = (


  cells) => { cells[0]++; };`,
  "racy.test.js": `const { written } = require("./helper.cjs");
const { bump } = require("./counter.js");
jest.mock("node:os");
const racy = () => { const cells = new Int32Array(new SharedArrayBuffer(8)); written(cells); return cells; };
it("element", () => { racy()[0] = 2; });
it("module", () => { bump(racy()); });
it("method", () => { racy().fill(2); });
it("DataView", () => { new DataView(racy().buffer).getInt8(0); });
it("iterator", () => { [...racy()]; });
it("buffer", () => { racy().buffer.slice(0); });
it("Atomics", () => { Atomics.load(racy(), 0); });
it("copy", () => { new Int32Array(racy()); });
it("borrowed", () => { Array.prototype.slice.call(racy()); });`,
  "clean.test.js": `const { written } = require("./helper.cjs");
${CLEAN_TEST}
it("compares", () => { expect(new Int32Array(new SharedArrayBuffer(4)).fill(3)).toStrictEqual(Int32Array.of(3)); });`,
};

test.each(["--runInBand", "--maxWorkers=2"])("Jest %s", (mode) => {
  const result = runnerProject(JEST_FILES).lard("exec", "--", NODE, bin("jest/bin/jest.js"), mode);
  expectRace(result, WORKER_WRITE, "counter.js:4", ...[5, 7, 8, 9, 10, 12, 13].map((line) => `racy.test.js:${line}`));
  expect(result.stderr).toContain("9 failed, 2 passed");
  expect(result.stderr).toContain("SharedArrayBuffer created at racy.test.js:4:51");
  expect(result.stderr).toContain("atomic read by the main thread at racy.test.js:11:");
});

test("Jest with ES modules", () => {
  const project = runnerProject({
    "package.json": { jest: { testTimeout: 100_000, cacheDirectory: "<rootDir>/.jest", transform: {} } },
    "a.test.mjs": `import helper from "./helper.cjs";
      it("races", () => { const cells = new Int32Array(new SharedArrayBuffer(8)); helper.written(cells);
        cells[0] = 2; });`,
  });
  expectRace(project.lard("exec", "--", NODE, "--experimental-vm-modules", bin("jest/bin/jest.js")), "a.test.mjs:3", WORKER_WRITE);
});

test.each(["module", "commonjs"])("tsx in a package of type %s", (type) => {
  const project = runnerProject({
    "package.json": { type },
    // Only tsx knows this alias, and that the second export is a type.
    "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
    "bump.ts": `interface Cells extends Int32Array {
      }
      export function bump(cells: Cells): void {
        cells[0]++;
      }
      export { Cells };`,
    "writer.ts": `import { writeFileSync } from "node:fs";
      import { workerData } from "node:worker_threads";
      enum Cell {
        First }
      workerData.cells[Cell.First] = 1;
      writeFileSync(workerData.done, "");`,
    "main.ts": `import { existsSync } from "node:fs";
      import { Worker } from "node:worker_threads";
      import { bump } from "@/bump";
      const cells = new Int32Array(new SharedArrayBuffer(8));
      const worker = new Worker("./writer.ts", { workerData: { cells, done: process.argv[2] } });
      console.log(String(bump).split("$lard.view").length - 1);
      if (process.argv[2] === "clean") worker.on("exit", () => bump(cells));
      else { const timer = setInterval(() => { if (existsSync("racy")) { clearInterval(timer); bump(cells); } }, 5); }`,
  });
  const tsx = [NODE, bin("tsx/dist/cli.mjs"), "main.ts"];
  const result = project.lard("exec", "--", ...tsx, "racy");
  expectRace(result, "bump.ts:4", "writer.ts:5");
  expect(result.stderr).toContain("created at main.ts:4:");
  expect(expectSuccess(project.lard("exec", "--", ...tsx, "clean"))).toBe("1\n");
});
