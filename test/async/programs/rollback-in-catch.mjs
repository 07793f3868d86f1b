// expect: race
// A failed optimistic update restores its snapshot and wipes out a later update that succeeded.
import { setImmediate as tick } from "node:timers/promises";

const list = { items: [] };
async function persist(item) {
  await tick();
  if (item === "bad") throw new Error("rejected");
}
async function add(item) {
  const before = list.items;
  list.items = [...before, item]; // race
  try {
    await persist(item);
  } catch {
    list.items = before; // race
  }
}
await Promise.all([add("bad"), add("good")]);
console.log(list.items);
