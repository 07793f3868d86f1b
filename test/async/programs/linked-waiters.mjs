// expect: clean
// Tasks join and leave a doubly linked list, whose links pass back and forth between the ends and the nodes.
import { setTimeout as sleep } from "node:timers/promises";

const list = { head: null, tail: null };
function append(node) { node.previous = list.tail; if (list.tail) list.tail.next = node; else list.head = node; list.tail = node; }
function unlink(node) {
  if (node.previous) node.previous.next = node.next; else list.head = node.next;
  if (node.next) node.next.previous = node.previous; else list.tail = node.previous;
}
async function wait(delay) { const node = { previous: null, next: null }; append(node); await sleep(delay); unlink(node); }
await Promise.all([8, 2, 12, 5, 1].map(wait));
console.log(list);
