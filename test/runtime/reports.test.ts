// What a user sees of a race, and how the run ends.
import { describe, expect, test } from "vitest";
import { Project, expectRace } from "../cli/project.js";
import { runChecked } from "./program.js";

const reports = ({ stderr }) => stderr.match(/^DataRaceError: .*\n\n/gm) ?? [];

test("a report names both accesses, the memory, the threads, the order and the stack", () => {
  const project = new Project({
    "histogram.ts": `export class Histogram {
  #cells: Int32Array;
  constructor(cells: Int32Array) { this.#cells = cells; }
  add(slot: number): void {
    this.#cells[slot] += 1;
  }
  peek(slot: number): number {
    return this.#cells[slot];
  }
}`,
    "main.ts": `import { existsSync, writeFileSync } from "node:fs";
import { Worker, isMainThread, threadId, workerData } from "node:worker_threads";
import { Histogram } from "./histogram.js";
if (isMainThread) {
  const cells = new Int32Array(new SharedArrayBuffer(20));
  for (let i = 0; i < 2; i++) new Worker(new URL(import.meta.url), { workerData: cells }).on("error", () => {});
} else if (threadId === 1) {
  new Histogram(workerData).peek(3);
  writeFileSync("peeked", "");
  while (!existsSync("added"));
} else {
  while (!existsSync("peeked"));
  try { new Histogram(workerData).add(3); } finally { writeFileSync("added", ""); }
}`,
    "package.json": { type: "module" },
  });
  expect(project.lard("run", "main.ts")).toMatchObject({
    status: 66,
    stdout: "",
    stderr: `DataRaceError: write of cells[3] races with an earlier read

  write by worker 2 at histogram.ts:5:5 in Histogram.add
    5 |     this.#cells[slot] += 1;
      |     ^^^^^^^^^^^^^^^^^
  read by worker 1 at histogram.ts:8:12 in Histogram.peek
    8 |     return this.#cells[slot];
      |            ^^^^^^^^^^^^^^^^^

  memory    bytes 12-15 of a 20-byte SharedArrayBuffer created at main.ts:5:32
  threads   workers 1 and 2, both started at main.ts:6:31
  order     worker 1 has released nothing since that read
  stack     histogram.ts:5:5 in Histogram.add
            main.ts:13:35

`,
  });
});

const RACY_LOOP = `
if (isMainThread) {
  const a = shared(100), worker = start(a);
  after("filled");
  let refused = 0;
  for (let i = 0; i < 100; i++) try { a[i] = 2; } catch { refused++; }
  await once(worker, "exit");
  console.log(refused, a[99]);
  process.exit(0);
} else {
  for (let i = 0; i < 100; i++) workerData[i] = 1;
  reached("filled");
}`;

describe.each(["fast", "radish", "reference"])("on the %s backend", (backend) => {
  test.each([["throw", "100 1\n"], ["continue", "0 2\n"], ["exit", ""]])("--on-race %s reports a pair of sites once", (mode, stdout) => {
    const result = runChecked(RACY_LOOP, "--backend", backend, "--on-race", mode);
    expectRace(result, "main.mjs:6", "main.mjs:11");
    expect([result.stdout, reports(result).length]).toEqual([stdout, 1]);
  });
});

test("the error names both lines, also in the parent of the worker that it ends", () => {
  const result = runChecked(`
if (isMainThread) {
  const a = shared(1);
  start(a).on("error", (error) => console.log(error.name, error instanceof Error, error.message));
  a[0] = 1;
  reached("written");
} else {
  after("written");
  workerData[0];
}`);
  expect(result.stdout).toBe(`DataRaceError true read of workerData[0] races with an earlier write
  read by worker 1 at main.mjs:9:3
  write by the main thread at main.mjs:5:3\n`);
});

test("an error that nobody catches is not printed again below its report", () => {
  const result = runChecked(`
const a = isMainThread ? shared(1) : workerData;
if (isMainThread) start(a);
else after("written");
a[0] = 1;
reached("written");`);
  expect([result.status, result.stderr.match(/DataRaceError/g).length]).toEqual([66, 1]);
});

test("control characters in the source do not reach the terminal", () => {
  const result = runChecked(RACY_LOOP.replace("a[i] = 2;", "a[i] = 2; '\x1b[2J';"));
  expect(result.stderr).toContain("'\uFFFD[2J'");
});

describe("after a race, the run ends with 66", () => {
  const stuckIn = (main, worker = "a[0] = 2") => `
const a = isMainThread ? shared(3) : workerData;
if (isMainThread) {
  const worker = start(a).on("error", () => {});
  a[0] = 1;
  reached("written");
  ${main};
} else {
  after("written");
  ${worker};
  Atomics.store(a, 1, 1);
  Atomics.notify(a, 1);
}`;

  test.each([
    ["waits for the worker that died", "Atomics.wait(a, 1, 0)"],
    ["spins on an atomic", "while (Atomics.load(a, 1) === 0);"],
    ["spins on nothing", "for (;;);"],
    ["keeps counting", "for (;;) Atomics.add(a, 2, 1);"],
    ["polls from a timer", "setInterval(() => Atomics.load(a, 1), 1)"],
    ["waits for a worker that swallowed the error", "Atomics.wait(a, 2, 0)", "try { a[0] = 2; } catch {}"],
    ["idles with a worker that swallowed the error", "", "try { a[0] = 2; } catch {} parentPort.on('message', () => {})"],
  ])("when the main thread %s", (_, main, worker) => {
    const result = runChecked(stuckIn(main, worker), "--grace", "0.2");
    expectRace(result, "main.mjs:5", "main.mjs:10");
    expect(result.stderr).toMatch(/\n\nlard: ending the run, which is stuck after the race above \(see --grace\)\n$/);
  });

  test("at once under --on-race exit, while the main thread is blocked", () => {
    const result = runChecked(stuckIn("Atomics.wait(a, 1, 0)"), "--on-race", "exit");
    expectRace(result, "main.mjs:5", "main.mjs:10");
    expect(result.stderr).toMatch(/stack +main.mjs:10:\d+\n\n$/);
  });

  test("whatever the program's exit listeners say", () => {
    expect(runChecked(stuckIn("process.on('exit', () => process.exit(3))")).status).toBe(66);
  });

  test("and not before a program that caught it has finished its own work", () => {
    const result = runChecked(stuckIn("worker.on('exit', () => setTimeout(() => console.log('done'), 2500))", "try { a[0] = 2; } catch {}"), "--grace", "1.5");
    expect(result).toMatchObject({ status: 66, stdout: "done\n" });
  });
});

test("an atomic in code that is not rewritten keeps its line when it is called very often", () => {
  const project = new Project({
    "lock.mjs": `export const read = (cells, i) => Atomics.load(cells, i);\nexport const peek = (cells, i) => Atomics.load(cells, i);`,
    "main.mjs": `
      import { forkThread, runAs } from "lard";
      import { peek, read } from "./lock.mjs";
      const cells = new Int32Array(new SharedArrayBuffer(8)), other = forkThread();
      for (let i = 0; i < 3000; i++) read(cells, 0);
      peek(cells, 1);
      runAs(other, () => { cells[0] = 1;
        cells[1] = 1; });`,
  }).link("lard");
  const { stderr } = project.lard("run", "--exclude", "lock.mjs", "--on-race", "continue", "main.mjs");
  expect(stderr.match(/atomic read by .* at lock.mjs:\d/g).map((line) => line.at(-1))).toEqual(["1", "2"]);
});
