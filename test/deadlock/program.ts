// Runs one file, which is the main thread and its workers, beside other such runs: most of their time is spent waiting.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import { LARD, ROOT } from "../cli/project.js";

vi.setConfig({ maxConcurrency: 8 });

/** One line, so that a program's own lines count from 2. `LATE` is about twice what it takes to prove a deadlock. */
const PRELUDE = [
  'import * as threads from "node:worker_threads"; import fs from "node:fs"; import { once } from "node:events";',
  "const { isMainThread, workerData, parentPort } = threads; const { role, cells = new Int32Array(new SharedArrayBuffer(32)) } = workerData ?? {};",
  "const start = (role, data, options) => new threads.Worker(new URL(import.meta.url), { workerData: { role, cells, ...data }, ...options });",
  "const signal = (i) => { Atomics.store(cells, i, 1); Atomics.notify(cells, i); }; const until = (i) => { while (Atomics.load(cells, i) === 0); };",
  "const sleep = (ms) => Atomics.wait(cells, 7, 0, ms); const LATE = 2500;",
].join(" ");

const parent = realpathSync(mkdtempSync(join(tmpdir(), "lard-deadlock-")));
mkdirSync(join(parent, "node_modules"));
symlinkSync(ROOT, join(parent, "node_modules/lard"), "junction");
afterAll(() => rmSync(parent, { recursive: true, force: true }));

export function launch(source, { command = [LARD, "run"], files = {}, stdio = "pipe" } = {}) {
  const folder = mkdtempSync(join(parent, "program-"));
  for (const [name, text] of Object.entries({ "main.mjs": PRELUDE + source, ...files })) writeFileSync(join(folder, name), text);
  const env = { ...process.env, LARD_OPTIONS: undefined, LARD_CACHE_DIR: join(parent, "cache") };
  const child = spawn(process.execPath, [...command, "main.mjs"], { cwd: folder, env, stdio, timeout: 60_000, killSignal: "SIGKILL" });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name]?.on("data", (chunk) => (output[name] += chunk));
  return { child, folder, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

const linesMarked = (source, mark) => source.split("\n").flatMap((line, i) => (line.endsWith(`// ${mark}`) ? [i + 1] : []));
const linesReported = (stderr, step) => [...new Set(Array.from(stderr.matchAll(step), (match) => Number(match[1])))].sort((a, b) => a - b);

/** The report names exactly the waits on lines that end in `// stuck`, and every write on one that ends in `// last`. */
export function expectReport(source, { status, stderr }) {
  const waits = linesReported(stderr, /^ {2}(?:asynchronous )?wait .*at main\.mjs:(\d+)/gm);
  expect({ status, waits }, stderr).toEqual({ status: 66, waits: linesMarked(source, "stuck") });
  expect(linesReported(stderr, /^ {2}last write .*at main\.mjs:(\d+)/gm), stderr).toEqual(expect.arrayContaining(linesMarked(source, "last")));
}

export async function expectDeadlock(source, options) {
  const result = await launch(source, options).ended;
  expectReport(source, result);
  return result;
}

export async function expectFinish(source, stdout, options) {
  expect(await launch(source, options).ended).toEqual({ status: 0, stdout, stderr: "" });
}
