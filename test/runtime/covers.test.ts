// Accesses that are skipped because a long stretch of their epoch covers them, against the reference detector.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Project } from "../cli/project.js";

const LENGTH = 4096;
const place = fc.record({ start: fc.nat(LENGTH - 1), count: fc.constantFrom(3, 700, LENGTH) });
const step = fc.tuple(
  fc.constantFrom("fill", "fill", "sweep", "sum", "bytes", "poke", "poke", "poke", "peek", "peek", "release", "clear", "move", "hide", "rival", "guest"),
  place,
);

const PROGRAM = `
  import { createHash } from "node:crypto";
  import { acquire, clearHistory, copyHistory, forkThread, release, runAs, untracked } from "lard";
  import scenarios from "./scenarios.mjs";
  const put = (array, i) => { array[i] = 1; }, get = (array, i) => array[i];
  const each = (start, end, visit) => { for (let i = start; i < end; i += 5) visit(i); };

  for (const steps of scenarios) {
    const buffer = new SharedArrayBuffer(4 * ${LENGTH} + 8), a = new Int32Array(buffer, 8), flag = new Int32Array(new SharedArrayBuffer(4));
    for (let i = 0; i < 70; i++) { put(a, 0); get(a, 0); release(flag, 0); }
    const [rival, stranger, observer] = [forkThread(), forkThread(), forkThread()], outcomes = [];
    const actions = {
      fill: (start, end) => a.fill(1, start, end),
      bytes: (start, end) => new Uint8Array(buffer).fill(1, 4 * start + 9, 4 * end + 7),
      sweep(start, end) { for (let i = start; i < end; i++) a[i] = i; },
      sum(start, end) { let sum = 0; for (let i = start; i < end; i++) sum += a[i]; },
      poke: (start, end) => each(start, end, (i) => put(a, i)),
      peek: (start, end) => each(start, end, (i) => get(a, i)),
      release: () => release(flag, 0),
      clear: (start, end) => clearHistory(a.subarray(start, end)),
      move: (start, end) => copyHistory(new Int32Array(new SharedArrayBuffer(4 * (end - start))), a.subarray(start, end)),
      hide: (start, end) => untracked(() => actions.poke(start, end)),
      rival: (start) => runAs(rival, () => put(a, start)),
      guest: (start, end) => runAs(rival, () => actions.peek(start, end)),
    };
    for (const [name, { start, count }] of steps) {
      try { actions[name](start, Math.min(start + count, a.length)); } catch (error) { outcomes.push(/^\\w+ of \\S+/.exec(error.message)[0]); }
    }
    const footprint = () => [0, 1].reduce((sum, kind) => {
      const races = new Uint8Array(buffer.byteLength);
      for (const { start, end } of $lard.view(a).memory.tracked.history.access(0, races.length, kind, 1, 0) ?? []) races.fill(1, start, end);
      return sum.update(races);
    }, createHash("sha1")).digest("hex").slice(0, 8);
    console.log(outcomes.join(), runAs(stranger, footprint), runAs(observer, () => { acquire(flag, 0); return footprint(); }));
  }`;

test("generated programs meet the same races and leave the same history with covers, without, and on the reference", () => {
  const scenarios = fc.sample(fc.array(step, { minLength: 4, maxLength: 12 }), { seed: 2009, numRuns: 400 });
  const project = new Project({ "main.mjs": PROGRAM, "scenarios.mjs": `export default ${JSON.stringify(scenarios)}` }).link("lard");
  const run = (...options) => project.lard("run", "--grace", "0", "--stats", ...options, "main.mjs");
  const expected = run("--backend", "reference").stdout;
  expect(expected.split("\n")).toHaveLength(401);
  expect(expected.match(/^(read|write) of/gm).length).toBeGreaterThan(40);

  const [usual, without] = [run(), run("--without", "covers")];
  expect([usual.stdout, without.stdout]).toEqual([expected, expected]);
  const [lent, notLent] = [usual, without].map(({ stderr }) => Number(/covered stretches left unchecked +(\d+)/.exec(stderr)[1]));
  expect([lent > 100, notLent]).toEqual([true, 0]);
});

test("a suppressed fill does not stand for the writes after it", () => {
  const project = new Project({ "main.mjs": `
    import { forkThread, release, runAs } from "lard";
    const a = new Int32Array(new SharedArrayBuffer(16384)), put = (i) => { a[i] = 1; };
    for (let i = 0; i < 70; i++) { put(0); release(a, 0); }
    const rival = forkThread();
    a.fill(0); // lard-ignore
    put(9);
    runAs(rival, () => a[9]);` }).link("lard");
  expect(project.lard("run", "main.mjs").stderr).toMatch(/write by the main thread at main.mjs:3/);
});
