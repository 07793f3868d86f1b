// Each program is first rescued by something that was pending, and only then deadlocks: one run tests both.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { LARD } from "../cli/project.js";
import { expectDeadlock, expectFinish, expectReport, launch } from "./program.js";

const LATE = 2500;

/** `pending` runs in the main thread, or in a helper while the main thread is blocked, and must call `rescue`. */
const rescuedBy = (pending, inHelper = false) => `
  import childProcess from "node:child_process"; import crypto from "node:crypto"; import net from "node:net"; import timers from "node:timers/promises";
  const rescue = () => signal(0);
  if (isMainThread) start(${inHelper ? '"helper"' : '"waiter"'});
  if (${inHelper ? "isMainThread" : 'role === "waiter"'}) {
    signal(1);
    Atomics.wait(cells, 0, 0);
    console.log("rescued");
    Atomics.wait(cells, 2, 0); // stuck
  } else {
    parentPort?.on("message", () => {});
    until(1);
    ${pending};
  }`;

async function expectRescue(source, options) {
  expect((await expectDeadlock(source, options)).stdout).toBe("rescued\n");
}

/** The program says "ready" on standard error, and gets what it waits for from the test. */
async function expectRescueFromOutside(pending, act, options) {
  const source = rescuedBy(`${pending}; console.error("ready")`);
  const { child, ended, folder } = launch(source, options);
  await once(child.stderr, "data");
  await sleep(LATE);
  await act(child, folder);
  const result = await ended;
  expectReport(source, result);
  expect(result.stdout).toBe("rescued\n");
}

const slowChild = 'childProcess.spawn(process.execPath, ["-e", `setTimeout(() => {}, ${LATE})`], { stdio: "ignore" }).on("exit", rescue)';

describe.concurrent("no deadlock is reported", () => {
  test.for([
    ["a timer", "setTimeout(rescue, LATE)"],
    ["an interval that is not ref'd", "const interval = setInterval(() => (clearInterval(interval), rescue()), LATE).unref()"],
    ["a promised timer that is not ref'd", "await timers.setTimeout(LATE, 0, { ref: false }).then(rescue)"],
    ["an asynchronous wait with a timeout", "Atomics.waitAsync(cells, 3, 0, LATE).value.then(rescue)"],
    ["a child process that is not ref'd", `${slowChild}.unref()`],
    ["work in the thread pool", `
      const began = Date.now(); crypto.pbkdf2Sync("", "", 1e5, 8, "sha1");
      crypto.pbkdf2("", "", Math.ceil(1e5 * LATE / (Date.now() - began)), 8, "sha1", rescue)`],
    ["a chain of messages", `
      const [from, to, end] = [new BroadcastChannel("c"), new BroadcastChannel("c"), Date.now() + LATE];
      to.onmessage = () => (Date.now() < end ? from.postMessage(0) : rescue());
      from.postMessage(0)`],
  ])("while the main thread has %s", ([, pending]) => expectRescue(rescuedBy(pending)));

  test.for([
    ["a timer that is not ref'd", "setTimeout(rescue, LATE).unref()"],
    ["a wait with a timeout", "sleep(LATE), rescue()"],
    ["a long call into native code", `childProcess.execFileSync(process.execPath, ["-e", \`setTimeout(() => {}, \${LATE})\`]), rescue()`],
  ])("while a worker has %s", ([, pending]) => expectRescue(rescuedBy(pending, true)));

  test("while a server that is not ref'd listens", () => expectRescueFromOutside(
    `const server = net.createServer((socket) => (socket.destroy(), server.close(), rescue())).unref();
     await once(server.listen(0, "127.0.0.1"), "listening");
     fs.writeFileSync("port", String(server.address().port))`,
    (_, folder) => connect(Number(readFileSync(`${folder}/port`, "utf8")), "127.0.0.1").on("error", () => undefined),
  ));

  test("while standard input is read", () => expectRescueFromOutside('process.stdin.on("end", rescue).resume()', (child) => child.stdin.end()));

  test("while a signal has a handler", () => expectRescueFromOutside('process.once("SIGUSR2", rescue)', (child) => child.kill("SIGUSR2")));

  test("while a parent process is connected", () =>
    expectRescueFromOutside('process.on("message", () => (process.disconnect(), rescue()))', (child) => child.send("go"), { stdio: ["pipe", "pipe", "pipe", "ipc"] }));

  test("while module hooks are at work", () => expectRescue(
    rescuedBy('(await import("node:module")).register("./hooks.mjs", import.meta.url); await import("slow").then(rescue)'),
    { files: { "hooks.mjs": `export const resolve = (name, context, next) => name === "slow" ? new Promise((go) => setTimeout(go, ${LATE})).then(() => next("node:os")) : next(name);` } },
  ));

  test("while a thread that lard does not know could notify", () => expectFinish(`
    new globalThis.EarlyWorker("const cells = require('worker_threads').workerData; setTimeout(() => Atomics.notify(cells, 0), " + 2 * LATE + ")", { eval: true, workerData: cells, execArgv: [] });
    console.log(Atomics.wait(cells, 0, 0));`, "ok\n", { command: ["--require", "./early.cjs", LARD, "run"], files: { "early.cjs": 'globalThis.EarlyWorker = require("node:worker_threads").Worker;' } }));

  test("in a pool that is parked while the main thread finishes, and the watcher leaves no trace", () => expectFinish(`
    import timers from "node:timers/promises";
    if (isMainThread) {
      let announced = 0;
      process.on("worker", () => announced++);
      const first = start();
      await timers.setTimeout(LATE, 0, { ref: false });
      first.unref();
      const second = start();
      second.unref();
      await timers.setImmediate();
      console.log(first.threadId, second.threadId, announced);
    } else {
      Atomics.wait(cells, 0, 0);
    }`, "1 2 2\n"));

  test("and no thread is started to look for one, while a worker is still running", () => expectFinish(`
    if (isMainThread) {
      start();
      while (Atomics.load(cells, 0) === 0) Atomics.wait(cells, 0, 0);
      console.log(process.report.getReport().workers.length);
      signal(1);
    } else {
      sleep(LATE), signal(0), until(1);
    }`, "1\n"));

  test("between threads that hand a turn back and forth, even if the process is stopped", async () => {
    const { child, ended } = launch(`
      const me = isMainThread ? 0 : 1;
      if (isMainThread) start();
      for (let turn = 0; turn < 20_000; turn++) {
        while (Atomics.load(cells, 0) !== me) Atomics.wait(cells, 0, 1 - me);
        if (turn === 100 && isMainThread) console.log("playing");
        Atomics.store(cells, 0, 1 - me);
        Atomics.notify(cells, 0);
      }`);
    await once(child.stdout, "data");
    child.kill("SIGSTOP");
    await sleep(LATE);
    child.kill("SIGCONT");
    expect(await ended).toEqual({ status: 0, stdout: "playing\n", stderr: "" });
  });

  test.for([
    ["with --deadlocks ignore", { command: [LARD, "run", "--deadlocks", "ignore"] }],
    ["while a debugger can attach", { command: ["--inspect=127.0.0.1:0", LARD, "run"] }],
    ["on a WebAssembly memory", {}, "Atomics.wait(new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer), 0, 0)"],
    ["while a finalizer could run", {}, `
      if (isMainThread) (globalThis.registry = new FinalizationRegistry(() => signal(0))).register(cells), start();
      else Atomics.wait(cells, 0, 0)`],
    ["while WebAssembly is compiled", {}, "if (isMainThread) WebAssembly.compileStreaming(new Promise(() => {})), start(); else Atomics.wait(cells, 0, 0)"],
  ])("%s", async ([, options, waiting = "Atomics.wait(cells, 0, 0)"]) => {
    const { child, ended } = launch(`console.log("waiting"); ${waiting};`, options);
    await once(child.stdout, "data");
    await sleep(LATE);
    child.kill("SIGKILL");
    expect(await ended).toMatchObject({ status: null, stderr: expect.not.stringContaining("Deadlock") });
  });
});
