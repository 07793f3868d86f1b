// expect: clean
// A failed optimistic update undoes only its own change.
import { setImmediate as tick } from "node:timers/promises";

const list = { items: [] };
async function persist(item) {
  await tick();
  if (item === "bad") throw new Error("rejected");
}
async function add(item) {
  const before = list.items;
  list.items = [...before, item];
  try {
    await persist(item);
  } catch {
    list.items = list.items.filter((other) => other !== item);
  }
}
await Promise.all([add("bad"), add("good")]);
console.log(list.items);
