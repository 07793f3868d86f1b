// The boundaries that --record puts in a trace, and what the hw-if model makes of them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { EventKind } from "../../runtime/trace/format.js";
import { Project, expectSuccess } from "../cli/project.js";
import { eventsOf, readerOf } from "../trace/recording.js";
import { findingsIn, labelledLines, program } from "./findings.js";

function reportsOf(project: Project): number[][] {
  const result = project.lard("analyze", project.list(".").find((name) => name.endsWith(".trace"))!, "--model", "hw-if");
  expect(result.stdout).toMatch(/if boundaries +\d/);
  return findingsIn(result, "stdout").sort();
}

test("hw-if finds all that --if-conditions found in the same run", () => {
  const project = new Project();
  const live = findingsIn(project.lard("run", "--if-conditions", "--record", "t.trace", program("turned.mjs"))).sort();
  expect(live).toEqual(labelledLines(program("turned.mjs")).sort());
  expect(reportsOf(project)).toEqual(live);
});

test("and more, from a recording that reports none of it", () => {
  const project = new Project();
  expectSuccess(project.lard("run", "--if-conditions", program("unturned.mjs")));
  expectSuccess(project.lard("exec", "--record", "t.trace", "--", process.execPath, program("unturned.mjs")));
  expect(reportsOf(project)).toEqual(labelledLines(program("unturned.mjs")).sort());
});

test("a recording alone confirms nothing", () => {
  expectSuccess(new Project().lard("run", "--record", "t.trace", program("turned.mjs")));
});

test("nor does it change what the program does", () => {
  const project = new Project();
  expect(expectSuccess(project.lard("run", "--record", "t.trace", program("meaning.mjs")))).toBe(expectSuccess(project.node(program("meaning.mjs"))));
});

test("locks, a semaphore and a barrier are silent under contention", () => {
  const project = new Project();
  expectSuccess(project.lard("run", "--record", "t.trace", program("idioms.mjs")));
  const ring = readFileSync(program("idioms.mjs"), "utf8").split("\n").findIndex((line) => line.startsWith("function push"));
  expect(reportsOf(project).filter(([first]) => first < ring)).toEqual([]);
});

test("only a branch that depends on shared memory has events", () => {
  const project = new Project({
    "main.mjs": `export const shared = new Int32Array(new SharedArrayBuffer(8));
      function count(a) { if (a[1] === 0) a[0]++; }
      for (let i = 0; i < 100; i++) count(new Int32Array(2));
      count(shared);
      shared[1] = 1;
      count(shared);`,
  });
  expectSuccess(project.lard("run", "--record", "t.trace", "main.mjs"));
  const reader = readerOf(readFileSync(project.path("t.trace")));
  const boundaries = eventsOf(reader).filter(({ kind }) => kind >= EventKind.Watch);
  expect(boundaries).toMatchObject([{ kind: EventKind.Watch, offset: 4, size: 4, wasRead: true, lastAge: 0 }, { kind: EventKind.Unwatch }]);
  expect(reader.definitions.framesAt(boundaries[0].testSite)).toMatchObject([{ line: 2 }]);
});
