// Deadlocks of each shape, and what is said of them.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LARD } from "../cli/project.js";
import { expectDeadlock, expectFinish, expectReport, launch } from "./program.js";

/** Each worker takes its first lock, and then its second. With the same order they cannot both be at the meeting. */
const twoLocks = (second) => `
  function lock(i) {
    while (Atomics.compareExchange(cells, i, 0, 1) !== 0) // last
      Atomics.wait(cells, i, 1); // stuck
  }
  if (isMainThread) {
    await Promise.all([start([0, 1]), start([${second}])].map((worker) => once(worker, "exit")));
    console.log("done");
  } else {
    lock(role[0]);
    signal(2 + role[0]);
    if (${second[0]} === 1) until(3 - role[0]);
    lock(role[1]);
    for (const i of role) Atomics.store(cells, i, 0), Atomics.notify(cells, i);
  }`;

const ALONE = `
  Atomics.wait(cells, 0, 0); // stuck`;

describe.concurrent("a deadlock", () => {
  test("of two locks taken in opposite orders has each wait, its callers and the holder", async () => {
    const { stderr } = await expectDeadlock(twoLocks([1, 0]));
    expect(stderr).toMatch(/wait by worker 1 at main.mjs:4:7 in lock\n.*\n.*\n {4}called from main.mjs:13:5\n {2}last write .*now 1, by worker 2 at main.mjs:3:12/);
    expect(stderr).toContain("idle, with nothing pending: the main thread");
  });

  test("is not found in the same locks taken in one order", () => expectFinish(twoLocks([0, 1]), "done\n"));

  test.for(["fast", "radish", "reference"])("after a lost wake-up names the last of several writers, with the %s backend", async (backend) => {
    const { stderr } = await expectDeadlock(`
      if (isMainThread) {
        start("first"), start("second");
        until(2);
        Atomics.wait(cells, 0, 6); // stuck
      } else if (role === "first") {
        Atomics.store(cells, 0, 5);
      } else {
        until(0);
        Atomics.add(cells, 0, 1);
        signal(2);
        sleep(500);
        Atomics.store(cells, 0, 7); // last
      }`, { command: [LARD, "run", "--backend", backend] });
    expect(stderr).toContain("now 7, by worker 2");
  });

  test("of a main thread with no worker is found", async () => {
    expect((await expectDeadlock(ALONE)).stderr).toContain("in memory that no other thread has");
  });

  test("names a plain write, and the thread that wrote before sharing", async () => {
    const { stderr } = await expectDeadlock(`
      if (isMainThread) {
        cells[0] = 3;
        start();
        Atomics.wait(cells, 0, 3); // stuck
      } else {
        Atomics.store(cells, 1, 1);
        cells[1] = 2; // last
        Atomics.wait(cells, 1, 2, Infinity); // stuck
      }`);
    expect(stderr).toContain("has been 3 since the main thread shared the memory created at main.mjs:1");
  });

  test("is found at a barrier that is one short, with nested workers and 64-bit cells", () => expectDeadlock(`
    const wide = new BigInt64Array(cells.buffer);
    if (role !== "inner") start(isMainThread ? "outer" : "inner").on("message", () => {});
    if (!isMainThread && Atomics.add(wide, 0, 1n) < 2n) Atomics.wait(wide, 1, 0n); // stuck`));

  test("is found when a notify wakes one of two, and another worker only listens", () => expectDeadlock(`
    if (isMainThread) {
      start("waiter"), start("waiter"), start("listener");
      while (Atomics.notify(cells, 0, 1) === 0);
    } else if (role === "waiter") {
      Atomics.wait(cells, 0, 0); // stuck
    } else {
      parentPort.on("message", () => signal(0));
    }`));

  test.for(["", "process.exit()", "throw new Error()", "parentPort.on('message', () => {})"])("of a blocked main thread is found after the holder does: %s", async (ending) => {
    const { stderr } = await expectDeadlock(`
      if (isMainThread) {
        start();
        until(0);
        Atomics.wait(cells, 0, 1); // stuck
      } else {
        Atomics.store(cells, 0, 1); // last
        sleep(300);
        ${ending};
      }`);
    expect(stderr).toContain(ending.startsWith("parentPort") ? "idle, with nothing pending: worker 1" : "worker 1 has ended");
  });

  test.for([
    ['throw new RangeError("too far\\nby half")', "RangeError: too far"],
    ['await import("./absent.mjs")', "Error: Cannot find module .*absent.mjs.*"],
    ["throw { code: 7 }", "{ code: 7 }"],
  ])("names the error of a worker that does: %s", async ([ending, error]) => {
    const { stderr } = await expectDeadlock(`
      if (isMainThread) start(), Atomics.wait(cells, 0, 0); // stuck
      else ${ending};`);
    expect(stderr).toMatch(new RegExp(`worker 1 died, unheard by its parent, of ${error}\n`));
  });

  test("is found after the holder was terminated in a wait, and its number is used again", () => expectDeadlock(`
    if (isMainThread) {
      const holder = start("holder");
      until(0), sleep(100);
      await holder.terminate();
      start("heir");
    } else if (role === "holder") {
      Atomics.store(cells, 0, 1); // last
      Atomics.wait(cells, 1, 0);
    } else {
      Atomics.wait(cells, 0, 1); // stuck
    }`));

  test("is not put off by timers that are cleared, or that belong to a blocked thread", () => expectDeadlock(`
    if (isMainThread) {
      start();
      clearTimeout(setTimeout(() => {}, 1e6).unref());
    } else {
      setInterval(() => signal(0), 10);
      Atomics.wait(cells, 0, 0); // stuck
    }`));

  test("of asynchronous waits is found", () => expectDeadlock(`
    if (isMainThread) start();
    else parentPort.on("message", () => {});
    await Atomics.waitAsync(cells, 0, 0).value; // stuck`));

  test("loses no output of a thread, and adds none that was captured", async () => {
    const { stdout, stderr } = await expectDeadlock(`
      if (isMainThread) start("outer"), start("captured", {}, { stdout: true });
      if (role === "outer") start("inner");
      for (const n of [1, 2, 3]) console.log(role ?? "main", n);
      if (role === "inner") console.error("one"), console.error("two");
      if (role !== "inner") Atomics.wait(cells, 0, 0); // stuck`);
    expect(stdout).toBe(["main", "outer", "inner"].map((name) => `${name} 1\n${name} 2\n${name} 3\n`).join(""));
    expect(stderr).toMatch(/^one\ntwo\nDeadlock: 3 waits/);
  });

  test("is found when the output goes to a file, and is saved in a report", async ({ onTestFinished }) => {
    const outside = mkdtempSync(join(tmpdir(), "lard-output-"));
    onTestFinished(() => rmSync(outside, { recursive: true }));
    const file = openSync(join(outside, "log"), "w");
    const { ended, folder } = launch(twoLocks([1, 0]), { stdio: ["ignore", file, file], command: [LARD, "run", "--report", "out.json", "--record", "out.trace"] });
    closeSync(file);
    expectReport(twoLocks([1, 0]), { ...(await ended), stderr: readFileSync(join(outside, "log"), "utf8") });
    expect(JSON.parse(readFileSync(join(folder, "out.json"), "utf8")).findings).toMatchObject([{ kind: "deadlock" }]);
  });

  test("is found under lard exec", () => expectDeadlock(ALONE, { command: [LARD, "exec", "--", process.execPath] }));
});

describe.concurrent("lard's own primitives", () => {
  const withTasks = (body, main) => `
    import { Barrier, Condition, Mutex, spawn } from "lard";
    export function task(first, second, meeting) {${body}
    }
    if (isMainThread) ${main};`;
  const takeBoth = `
    first.lock();
    meeting.wait();
    second.lock(); // stuck
    second.unlock(), first.unlock();`;
  const twoTasks = (parties, order) => `{
    const [a, b, meeting] = [new Mutex(), new Mutex(), new Barrier(${parties})];
    await Promise.all([spawn(task, a, b, meeting), spawn(task, ${order}, meeting)]);
    console.log("done");
  }`;

  test("deadlock on two mutexes in opposite orders", async () => {
    expect((await expectDeadlock(withTasks(takeBoth, twoTasks(2, "b, a")))).stderr).toContain("what task 1 waits for is held by task 2");
  });

  test("finish with two mutexes in one order", () => expectFinish(withTasks(takeBoth, twoTasks(1, "a, b")), "done\n"));

  test("deadlock at a barrier that is one short", () => expectDeadlock(withTasks("\nmeeting.wait(); // stuck", twoTasks(3, "a, b"))));

  test("deadlock on a condition in the main thread, though not while it has a timeout", async () => {
    const source = withTasks("\nfirst.withLock(() => console.log(second.wait(first, LATE)));\nfirst.withLock(() => second.wait(first)); // stuck", "task(new Mutex(), new Condition())");
    const { stdout, stderr } = await expectDeadlock(source);
    expect(stdout).toBe("false\n");
    // The callback has no name.
    expect(stderr).toMatch(/^ {2}wait for a Condition by the main thread at main.mjs:\d+:\d+$/m);
  });
});
