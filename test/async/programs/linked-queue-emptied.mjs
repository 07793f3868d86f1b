// expect: clean
// A helper keeps the old tail in the new node, and taking the last node out later owes nothing to that read.
import { setImmediate as tick } from "node:timers/promises";

const queue = { first: null, last: null };
function push(value) {
  const node = { value, next: null, previous: null };
  node.previous = queue.last;
  if (node.previous) node.previous.next = node;
  else queue.first = node;
  queue.last = node;
}
function shift() {
  const { value, next } = queue.first;
  queue.first = next;
  if (next) next.previous = null;
  else queue.last = null;
  return value;
}
export function dropLast() {
  queue.last = queue.last.previous;
  queue.last.next = null;
}
function submit(value) {
  push(value);
  return tick();
}
async function work() {
  await submit("a");
  return [shift(), shift()];
}
setImmediate(push, "b");
console.log(await work());
