import { expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";

const TASKS = `import { Barrier, Mutex, SharedArray, shared } from "lard";
@shared export class Tally { hits = 0; }
@shared export class World {
  tallies = SharedArray.from({ length: 2 }, () => new Tally());
  cells = new SharedArray(64, 0);
  lock = new Mutex();
  barrier = new Barrier(2);
}
export function work({ tallies, cells, lock, barrier }: World, id: number) {
  const tally = tallies[id];
  for (let i = 0; i < 600; i++) tally.hits++;
  for (let i = 0; i < 10; i++) barrier.wait();
  for (let i = 0; i < 300; i++) lock.withLock(() => cells[32 * id]++);
}`;

const MAIN = `import { spawn } from "lard";
import { World, work } from "./tasks.mjs";
const world = new World();
await Promise.all([0, 1].map((id) => spawn(work, world, id)));`;

test("Mutex, Barrier and shared classes are named in the program's terms", () => {
  const project = new Project({ "tasks.mts": TASKS, "main.mts": MAIN }).link("lard");
  expectSuccess(project.lard("run", "--record", "run.trace", "main.mts"));
  const text = expectSuccess(project.lard("advise", "run.trace"));
  expect(text).toMatch(/^\d\. Pad Tally.hits at tasks.mts:11:\d+ [^]*two objects[^]*Declare 7 unused fields at the end of the class Tally\./m);
  expect(text).toMatch(/^\d\. Remove the barrier at tasks.mts:12:/m);
  expect(text).toMatch(/^\d\. Split the lock at tasks.mts:13:/m);
});
