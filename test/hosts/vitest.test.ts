import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { type Files, type Project, type Result, racingLines } from "../cli/project.js";
import { WORKER_WRITE, bin, runnerProject } from "./runners.js";

const VITEST = [bin("vitest/vitest.mjs"), "run", "--reporter=json", "--outputFile=results.json"];

interface Results {
  testResults: { name: string; status: string; message: string; assertionResults: { title: string; status: string; failureMessages: string[] }[] }[];
}

const PROLOGUE = `import { afterAll, expect, test, vi } from "vitest"; import { expectRace } from "lard/vitest"; import { fresh, racy, written } from "./cells.ts";`;

const SUPPORT = {
  "package.json": { type: "module" },
  "cells.ts": `import helper from "./helper.cjs";
    export const { written } = helper;
    export const fresh = (): Int32Array => new Int32Array(new SharedArrayBuffer(8));
    export function racy(): Int32Array { const cells = fresh(); written(cells); return cells; }
    export function bump(cells: Int32Array): void { cells[0]++; }`,
  "writer.ts": `import { workerData } from "node:worker_threads";
    import { existsSync } from "node:fs";
    while (!existsSync(workerData.go as string));
    try { (workerData.cells as Int32Array)[0] = 1; } catch {}`,
  "node_modules/dependency/index.js": `exports.clear = (cells) => { cells[0] = 0; };`,
  "vendor/peek.ts": `export const peek = (cells: Int32Array): number => cells[0];`,
  "greeting.ts": `export const greeting = "real";`,
};

const RACES = `${PROLOGUE}
import { Worker, threadId } from "node:worker_threads"; import { writeFileSync } from "node:fs";
import { bump } from "./cells.ts"; import { clear } from "dependency"; import { peek } from "./vendor/peek.ts"; import { greeting } from "./greeting.ts";
interface Unused {
}
test("thrown", () => { racy()[0] = 2; });
test("swallowed", () => { try { bump(racy()); } catch {} });
test("again", () => { bump(racy()); });
test("dependency", () => { clear(racy()); });
test("built-in", () => { Object.values(racy()); });
test("worker", async () => {
  const [cells, go] = [fresh(), "go" + crypto.randomUUID()];
  const worker = new Worker("./writer.ts", { workerData: { cells, go } });
  expect(worker.threadId).toBeGreaterThan(threadId);
  cells[0] = 2;
  writeFileSync(go, "");
  await new Promise((resolve) => worker.on("exit", resolve));
});
test("excluded", () => { expect(peek(racy())).toBe(1); });
test("expected", async () => { expect(await expectRace(() => racy().fill(0))).toContain("created at cells.ts:3:"); });
test("not as expected", () => expect(expectRace(() => fresh()[0]++)).rejects.toThrow("none occurred"));
test("ordinary", async () => {
  const cells = fresh();
  await written(cells);
  vi.useFakeTimers();
  setTimeout(() => cells[1]++, 1000);
  vi.runAllTimers();
  vi.useRealTimers();
  expect(cells).toStrictEqual(Int32Array.of(1, 1));
  expect(cells[0] + cells[1]).toMatchInlineSnapshot(\`2\`);
  expect([greeting, process.execArgv.join()]).toEqual(["mocked", expect.not.stringContaining("test-worker")]);
});
vi.mock("./greeting.ts", () => ({ greeting: ["mocked"][Number("0")] }));`;

function vitestProject(options: object, config: object, files: Files): Project {
  const text = `import lard from "lard/vitest"; export default { plugins: [lard(${JSON.stringify(options)})], test: ${JSON.stringify({ testTimeout: 100_000, ...config })} };`;
  return runnerProject({ ...SUPPORT, "vitest.config.js": text, ...files }).link("lard").link("vitest");
}

/** For each test, and each file that failed in itself, the racing lines in its failure. */
function outcomes(project: Project, result: Result): Record<string, string[] | string>[] {
  const linesIn = (text: string): string[] | string => (text.includes(" races with ") ? racingLines({ ...result, stderr: text }) : text);
  expect(existsSync(project.path("results.json")), result.stderr).toBe(true);
  const { testResults }: Results = JSON.parse(project.read("results.json"));
  return testResults.sort((a, b) => a.name.localeCompare(b.name)).map(({ message, assertionResults }) => ({
    ...(message && { file: linesIn(message) }),
    ...Object.fromEntries(assertionResults.map(({ title, status, failureMessages }) => [title, status === "failed" ? linesIn(failureMessages.join("\n")) : status])),
  }));
}

const RACE_OUTCOMES = {
  "thrown": ["a.test.ts:6", WORKER_WRITE],
  "swallowed": ["cells.ts:5", WORKER_WRITE],
  "again": ["cells.ts:5", WORKER_WRITE],
  "dependency": ["node_modules/dependency/index.js:1", WORKER_WRITE],
  "built-in": ["a.test.ts:10", WORKER_WRITE],
  "worker": ["a.test.ts:15", "writer.ts:4"],
  "excluded": "passed",
  "expected": "passed",
  "not as expected": "passed",
  "ordinary": "passed",
};

const BOTH_POOLS = { projects: ["forks", "threads"].map((pool) => ({ test: { name: pool, pool, testTimeout: 100_000 } })) };

test("a race fails its test and no other, in each project and pool", () => {
  const project = vitestProject({ exclude: "vendor" }, BOTH_POOLS, { "a.test.ts": RACES });
  const result = project.node(...VITEST);
  expect(outcomes(project, result)).toEqual([RACE_OUTCOMES, RACE_OUTCOMES]);
  expect(result.status).toBe(1);
});

test("and so under lard exec", () => {
  const project = vitestProject({}, BOTH_POOLS, { "a.test.ts": RACES });
  const result = project.lard("exec", "--exclude", "vendor", "--", process.execPath, ...VITEST);
  expect(outcomes(project, result)).toEqual([RACE_OUTCOMES, RACE_OUTCOMES]);
  expect(result.status).toBe(66);
});

test("a race that no test answers for fails its file, and not the next in the same worker", () => {
  const project = vitestProject({ onRace: "continue" }, { pool: "threads", isolate: false, maxWorkers: 1 }, {
    "a.test.ts": `${PROLOGUE}\nracy()[0] = 2;\ntest("top", () => {});`,
    "b.test.ts": `${PROLOGUE}\nafterAll(() => { racy()[0] = 2; });\ntest("hook", () => {});`,
    "c.test.ts": `${PROLOGUE}\nlet tries = 0; test("retried", { retry: 1 }, () => { if (tries++ === 0) racy()[0] = 2; });`,
    "d.test.ts": `${PROLOGUE}\ntest("abandoned", () => { expectRace(() => new Promise(() => {})); });\ntest("next", () => { racy()[0] = 2; });`,
    "e.test.ts": `${PROLOGUE}\ntest("clean", () => {});`,
  });
  expect(outcomes(project, project.node(...VITEST))).toEqual([
    { file: ["a.test.ts:2", WORKER_WRITE], top: "passed" },
    { file: ["b.test.ts:2", WORKER_WRITE], hook: "passed" },
    { file: ["c.test.ts:2", WORKER_WRITE], retried: "passed" },
    { abandoned: "passed", next: ["d.test.ts:3", WORKER_WRITE] },
    { clean: "passed" },
  ]);
});

test("an expected race leaves the run green, and one in a file of skipped tests does not", () => {
  const project = vitestProject({}, {}, {
    "green.test.ts": `${PROLOGUE}\ntest("expected", () => expectRace(() => racy()[0]++));`,
    "skipped.test.ts": `${PROLOGUE}\ntry { racy()[0] = 2; } catch {}\ntest.skip("skipped", () => {});`,
  });
  expect(project.node(...VITEST, "green")).toMatchObject({ status: 0, stderr: "" });
  expect(project.node(...VITEST, "skipped")).toMatchObject({ status: 1, stderr: expect.stringContaining("a race was reported outside any test") });
});

test("each shard saves its own report, and a suppression is unused only if no file used it", () => {
  const project = vitestProject({ suppressions: "known.txt" }, { pool: "threads" }, {
    "known.txt": "race:bump\nrace:nothing\n",
    ...Object.fromEntries(["a", "b"].map((name) => [`${name}.test.ts`, `${PROLOGUE} import { bump } from "./cells.ts";
      test("races", () => { racy()[0] = 2; });
      test("suppressed", () => { bump(racy()); });`])),
  });
  for (const shard of [1, 2]) {
    project.env.LARD_OPTIONS = `--report races-${shard}.json`;
    const result = project.node(...VITEST, `--shard=${shard}/2`);
    expect(outcomes(project, result)).toEqual([{ races: [expect.stringMatching(/test.ts:2$/), WORKER_WRITE], suppressed: "passed" }]);
    expect(result.stderr.match(/race:\w+/g)).toEqual(["race:nothing"]);
  }
  const merged = project.lard("report", "races-1.json", "races-2.json");
  expect(racingLines({ ...merged, stderr: merged.stdout })).toEqual(["a.test.ts:2", "b.test.ts:2", WORKER_WRITE]);
});

test("tasks and shared classes work from a module that is left to Node", () => {
  const project = vitestProject({}, {}, {
    "vitest.config.js": `import lard from "lard/vitest";
      export default { plugins: [lard()], test: { pool: "threads", testTimeout: 100_000, server: { deps: { external: [/tasks.ts/] } } } };`,
    "tasks.ts": `import { shared } from "lard";
      @shared export class Box { value = 0; }
      export function bump(box: Box): void { box.value++; }`,
    "a.test.ts": `${PROLOGUE} import { spawn } from "lard"; import { Box, bump } from "./tasks.ts";
      test("joined", async () => { const box = new Box(); await spawn(bump, box); expect(box.value).toBe(1); });
      test("not joined", async () => { const box = new Box(); const done = spawn(bump, box); try { box.value = 5; } finally { await done; } });`,
  });
  expect(outcomes(project, project.node(...VITEST))).toEqual([{ "joined": "passed", "not joined": ["a.test.ts:3", "tasks.ts:3"] }]);
});

test("a thread that a race has left waiting for ever ends the run", () => {
  const project = vitestProject({ grace: 0.2 }, { pool: "threads" }, {
    "a.test.ts": `${PROLOGUE}\ntest("stuck", () => { const cells = racy(); try { cells[0] = 2; } catch {} Atomics.wait(cells, 1, 0); });`,
  });
  expect(project.node(...VITEST)).toMatchObject({ status: 66, stderr: expect.stringContaining("stuck after the race above") });
});

test("a deadlock ends its file's process, even where races are expected, and looking for one leaks nothing", () => {
  const project = vitestProject({}, { detectAsyncLeaks: true }, {
    "a.test.ts": `${PROLOGUE}\ntest("stuck", () => expectRace(() => Atomics.wait(fresh(), 0, 0)));`,
    "b.test.ts": `${PROLOGUE}\ntest("sound", () => written(fresh()));`,
  });
  const { status, stdout, stderr } = project.node(bin("vitest/vitest.mjs"), "run");
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^Deadlock: .*\s+wait by the main thread at a.test.ts:2:/m) });
  expect(stdout).toMatch(/Test Files +1 passed/);
  expect(stderr).not.toContain("leaking");
});

test.each([
  [{}, { pool: "vmThreads" }, "lard: tests in the vmThreads pool cannot be checked."],
  [{ onrace: "exit" }, {}, `lard: unknown key "onrace". Did you mean onRace?`],
  [{ explore: 5 }, {}, "lard: the plugin cannot run Vitest again."],
  [{}, { projects: ["./part"] }, `lard: the project "part" would run unchecked.`],
])("%j with %j is refused", (options, config, message) => {
  const result = vitestProject(options, config, { "part/a.test.ts": `import { test } from "vitest"; test("any", () => {});` }).node(...VITEST);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
