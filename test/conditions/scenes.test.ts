import { describe, expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";
import { findingsIn, labelledLines, program } from "./findings.js";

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
