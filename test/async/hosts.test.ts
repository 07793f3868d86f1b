// `--async` in each host, and its findings in each format.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";
import { COMPILER_OPTIONS, ENTRY } from "../hosts/racy-project.js";
import { bin, runnerProject } from "../hosts/runners.js";

const COUNTER = `interface Unused {
}
export class Counter {
  total = 0;
  async add(amount: Promise<number>): Promise<void> {
    const before = this.total;
    const more = await amount;
    this.total = before + more;
  }
}
export const twice = (counter = new Counter()) => Promise.all([1, 2].map((n) => counter.add(Promise.resolve(n)))).then(() => counter.total);
`;
const MAIN = `import { twice } from "./counter.js";\ntwice().then((total) => console.log(total));`;
const PLAIN = `let total = 0;\nconst add = async (n) => { total += await n; };\nmodule.exports = () => Promise.all([add(1), add(2)]);`;

const steps = (text) => Array.from(text.matchAll(/^ {2}([a-z ]+ by [a-z ]+) at (?:.*\/)?(\S+:\d+):\d+/gm), ([, step, place]) => `${step} ${place}`);
const LOST = ["read by this task counter.ts:6", "await by this task counter.ts:7", "write by another task counter.ts:8", "stale write by this task counter.ts:8"];

function expectLost({ status, stdout, stderr }) {
  expect({ status, stdout, steps: steps(stderr) }, stderr).toEqual({ status: 66, stdout: "2\n", steps: LOST });
}

const built = (entry, compilerOptions = {}) => new Project({
  "src/counter.ts": COUNTER, "src/main.ts": MAIN,
  "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions, plugins: [{ ...ENTRY, ...entry }] }, include: ["src"] },
}).link("lard").link("typescript", "typescript-7");

test("lard run names the lines of TypeScript, throws nothing, and is silent without the flag", () => {
  const project = new Project({ "package.json": { type: "module" }, "counter.ts": COUNTER, "main.ts": MAIN });
  expectLost(project.lard("run", "--async", "main.ts"));
  expect(expectSuccess(project.lard("run", "main.ts"))).toBe("2\n");
});

test.each(["es2022", "es2016"])("lard build for %s", (target) => {
  const project = built({ async: true }, { target });
  expectSuccess(project.lard("build"));
  expectLost(project.node("out/main.js"));
});

test("a program that was built without it says so", () => {
  const project = built({});
  expectSuccess(project.lard("build"));
  project.env.LARD_OPTIONS = "--async";
  expect(project.node("out/main.js").stderr).toBe('lard: --async does nothing in out/main.js, which was built without it. Add "async": true to the tsconfig entry, and build again.\n');
});

test("lard exec watches each process, and a worker's own tasks", () => {
  const project = new Project({ "plain.cjs": `${PLAIN}\nmodule.exports();`, "main.cjs": `new (require("node:worker_threads").Worker)("./plain.cjs");` });
  const { status, stderr } = project.lard("exec", "--async", "--", process.execPath, "main.cjs");
  expect([status, steps(stderr).at(-1)], stderr).toEqual([66, "stale write by this task plain.cjs:2"]);
});

test("Vitest fails the test in which it happens", () => {
  const project = runnerProject({
    "package.json": { type: "module" }, "counter.ts": COUNTER,
    "vitest.config.js": `import lard from "lard/vitest"; export default { plugins: [lard({ async: true })] };`,
    "a.test.ts": `import { test } from "vitest"; import { Counter, twice } from "./counter.ts";
      test("apart", async () => { const counter = new Counter(); await counter.add(1); await counter.add(2); });
      test("together", async () => { await twice(); });
      test("again", async () => { await twice(); });`,
  }).link("lard").link("vitest");
  project.node(bin("vitest/vitest.mjs"), "run", "--reporter=json", "--outputFile=results.json");
  const results = JSON.parse(project.read("results.json")).testResults[0].assertionResults;
  expect(results.map(({ status }) => status)).toEqual(["passed", "failed", "failed"]);
  expect(results[1].failureMessages[0]).toMatch(/^LostUpdate: this.total changed/);
  expect(steps(results[1].failureMessages[0])).toEqual(LOST);
});

test("a package is watched only if it is included", () => {
  const project = new Project({ "node_modules/adder/index.js": PLAIN, "main.cjs": `require("adder")();` });
  const statusWith = (...flags) => project.lard("run", "--async", ...flags, "main.cjs").status;
  expect([statusWith(), statusWith("--async-include", "adder"), statusWith("--async-include", "adder", "--exclude", "adder")]).toEqual([0, 66, 0]);
});

test("a comment on any of its lines suppresses a finding", () => {
  const project = new Project({ "package.json": { type: "module" }, "counter.ts": COUNTER.replace("this.total;", "this.total; // lard-ignore"), "main.ts": MAIN });
  expectSuccess(project.lard("run", "--async", "main.ts"));
});

test("a saved finding has its own kind in every format, and version 2 stays readable", () => {
  const project = new Project({ "package.json": { type: "module" }, "counter.ts": `${COUNTER}`.replace("more;", "more; // <b>{0}"), "main.ts": MAIN });
  const { stderr } = project.lard("run", "--async", "--report", "new.json", "main.ts");
  expect(project.lard("report", "new.json").stdout).toBe(`${stderr}lard: 1 lost update\n`);
  expect(project.lard("report", "new.json", "--format", "html").stdout).toMatch(/LostUpdate: this.total[^]*&(lt|#60);b/);

  project.write({ "old.json": readFileSync(new URL("../report/version-2.json", import.meta.url)) });
  const printed = (format) => project.lard("report", "old.json", "--format", format);
  expect(printed("text")).toMatchObject({ status: 66, stdout: expect.stringMatching(/\nlard: 1 lost update, 1 stale check, 1 if-condition race, 1 deadlock\n$/) });
  expect(JSON.parse(printed("json").stdout)).toEqual(JSON.parse(project.read("old.json")));
  const { results, tool } = JSON.parse(printed("sarif").stdout).runs[0];
  expect(results.map(({ ruleId, level }) => `${ruleId} ${level}`)).toEqual(["deadlock error", "if-condition warning", "lost-update warning", "stale-check warning"]);
  expect(tool.driver.rules.map(({ id }) => id)).toEqual(expect.arrayContaining(results.map(({ ruleId }) => ruleId)));
});
