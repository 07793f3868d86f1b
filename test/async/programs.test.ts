import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Project } from "../cli/project.js";

const FOLDER = join(import.meta.dirname, "programs");
const PART_SIZE = 40;
const names = readdirSync(FOLDER);
const parts = Array.from({ length: Math.ceil(names.length / PART_SIZE) }, (_, i) => names.slice(i * PART_SIZE, (i + 1) * PART_SIZE));

test.each(parts.map((part) => [part[0], part] as const))("from %s on, each labelled program has the findings of its label, and no other", (_, part) => {
  const project = new Project(Object.fromEntries(part.map((name) => [`programs/${name}`, readFileSync(join(FOLDER, name), "utf8")])));
  const summary = JSON.parse(project.lard("accuracy", "programs", "--async", "--json").stdout);
  expect(summary.fixtures.filter(({ problems }) => problems.length > 0)).toEqual([]);
  expect(summary).toMatchObject({ configurations: { lard: { missed: 0, false: 0 } }, passed: part.length, failed: 0 });
});
