import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";
import { findingsIn } from "./findings.js";

const program = (name: string): string => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

/** For each label, the lines that end in it. */
function labelledLines(file: string): number[][] {
  const lines = new Map<string, number[]>();
  readFileSync(file, "utf8").split("\n").forEach((text, index) => {
    const label = /\S \/\/ (.+)$/.exec(text)?.[1];
    if (label) lines.set(label, [...(lines.get(label) ?? []), index + 1]);
  });
  return [...lines.values()];
}

describe.each(["fast", "reference", "radish"])("on the %s backend", (backend) => {
  const run = (name: string) => new Project().lard("run", "--if-conditions", "--backend", backend, program(name));

  test("each turned condition is reported with its test, the other write and the use", () => {
    const result = run("turned.mjs");
    expect(findingsIn(result).sort()).toEqual(labelledLines(program("turned.mjs")).sort());
    expect(result.status).toBe(66);
  });

  test("their correct look-alikes are not", () => {
    expect(expectSuccess(run("sound.mjs"))).toBe("now 0\n");
  });
});

test("nothing is reported without the option", () => {
  expectSuccess(new Project().lard("run", program("turned.mjs")));
});

test("locks, a semaphore, a barrier and a ring are silent under contention", () => {
  expect(expectSuccess(new Project().lard("run", "--if-conditions", program("idioms.mjs")))).toBe("0 299\n");
});
