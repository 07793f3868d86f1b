// The programs of the benchmark, recorded before and after the change that the advice asks for.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Project, ROOT, expectSuccess } from "../cli/project.js";

function adviceOn(name: string, version: string, rounds: number) {
  const project = new Project();
  expectSuccess(project.lard("run", "--record", "run.trace", join(ROOT, `bench/advice/${name}.mjs`), version, `${rounds}`));
  return JSON.parse(expectSuccess(project.lard("advise", "run.trace", "--format", "json"))).advice;
}

function lineWith(name: string, text: string) {
  const line = 1 + readFileSync(join(ROOT, `bench/advice/${name}.mjs`), "utf8").split("\n").findIndex((each) => each.includes(text));
  return { location: { file: expect.stringContaining(name), line, code: expect.stringContaining(text) } };
}

test("a coarse lock is to be split, and the split locks are left", () => {
  const [lock, ...rest] = adviceOn("coarse-lock", "before", 40);
  expect([lock, rest]).toMatchObject([{ verdict: "split", lines: [lineWith("coarse-lock", " lock(locks")], conflictsOn: [{ name: "table" }] }, []]);
  expect([lock.conflictRate < 0.05, lock.speedUp > 1.5]).toEqual([true, true]);
  expect(adviceOn("coarse-lock", "after", 40)).toMatchObject([{ verdict: "leave", reason: "little waiting" }]);
});

test("neighbouring counters are to be padded, and then there is nothing to say", () => {
  expect(adviceOn("false-sharing", "before", 2000)).toMatchObject([{ verdict: "pad", between: [{ name: "hits" }, { name: "hits" }], padding: { count: 15 } }]);
  expect(adviceOn("false-sharing", "after", 2000)).toEqual([]);
});

test("one call of a hand-made barrier is to go, and the other two stay", () => {
  const needed = Array(2).fill({ verdict: "leave", reason: "orders a conflict" });
  expect(adviceOn("needless-barrier", "before", 2)).toMatchObject([{ verdict: "remove", lines: [lineWith("needless-barrier", "if (!isFixed) barrier")] }, ...needed]);
  expect(adviceOn("needless-barrier", "after", 2)).toMatchObject(needed);
});

test("a contended lock is left", () => {
  expect(adviceOn("contended-lock", "before", 600)).toMatchObject([{ verdict: "leave", reason: "contended", conflictRate: 1, conflictsOn: [{ name: "state[0]" }] }]);
});
