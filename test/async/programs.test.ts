import { join } from "node:path";
import { expect, test } from "vitest";
import { Project } from "../cli/project.js";

test("each labelled program has the findings of its label, and no other", () => {
  const { stdout } = new Project().lard("accuracy", join(import.meta.dirname, "programs"), "--async", "--json");
  const summary = JSON.parse(stdout);
  expect(summary.fixtures.filter(({ problems }) => problems.length > 0)).toEqual([]);
  expect(summary).toMatchObject({ configurations: { lard: { missed: 0, false: 0 } }, failed: 0 });
  expect(summary.passed).toBeGreaterThan(50);
});
