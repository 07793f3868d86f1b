import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LARD, Project, ROOT, type Result, racingLines } from "../cli/project.js";

const pathOf = (name: string): string => join(ROOT, "test/explore", name);
const programsIn = (folder: string): string[] => readdirSync(pathOf(folder)).map((file) => `${folder}/${file}`);

const markedLines = (name: string): number[] => readFileSync(pathOf(name), "utf8").split("\n").flatMap((line, i) => (line.endsWith("// race") ? [i + 1] : []));
const reportedLines = (result: Result): number[] => racingLines(result).map((place) => Number(place.split(":").at(-1))).sort((a, b) => a - b);

describe("exploring finds", () => {
  test.each(programsIn("lucky"))("%s", (name) => {
    const result = new Project().lard("run", "--explore", "100", pathOf(name));
    const lines = markedLines(name);
    expect({ status: result.status, lines: reportedLines(result) }, result.stderr).toEqual({ status: lines.length > 0 ? 66 : 1, lines });
    if (lines.length === 0) expect(result.stderr).toContain("AssertionError");
    expect(result.stderr).toMatch(/Repeat its delays with --seed \d+\n$/);
  });
});

test.each([
  ["lock-order", [], "Deadlock"],
  ["lost-update", ["--async"], "LostUpdate"],
])("exploring %s leads another check to its finding", (name, flags, kind) => {
  const { status, stderr } = new Project().lard("run", "--explore", "100", ...flags, pathOf(`findings/${name}.mjs`));
  expect({ status, kind: stderr.split(":")[0] }, stderr).toEqual({ status: 66, kind });
});

test("a late completion does not stop Node from following links", () => {
  const project = new Project({
    "main.cjs": `require.resolve("./node_modules/lard/package.json");
      require("node:fs").access(".", () => console.log(require.resolve("./node_modules/lard/dist/cli/main.js")));`,
  }).link("lard");
  // One seed of the pair makes it late. Standard error is a socket here.
  expect(project.lard("run", "--explore", "2", "main.cjs").stdout).toBe(`${LARD}\n`.repeat(2));
});

test("the seeds of a pair put two threads in opposite orders, each time", () => {
  const project = new Project();
  const statusOf = (seed: string): number | null => project.lard("run", "--seed", seed, pathOf("lucky/lock-microseconds.mjs")).status;
  expect(["1", "1", "2", "2"].map(statusOf).join()).toMatch(/^(66,66,0,0|0,0,66,66)$/);
});

describe("seeds keep the promises of", () => {
  test.each([
    ["messages", "7\n", 4],
    ["events", "7\n", 4],
    ["streams", "true,true,true\n", 2],
    ["hot-lock", "200000,200000\n", 1],
  ])("%s", (name, output, runs) => {
    const { status, stdout, stderr } = new Project().lard("run", "--explore", `${runs}`, pathOf(`correct/${name}.mjs`));
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: output.repeat(runs) });
  });
});
