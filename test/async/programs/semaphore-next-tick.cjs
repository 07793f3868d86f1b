// expect: clean
// A semaphore hands out its permits from a dispatcher that runs on the next tick.
const { setImmediate: tick } = require("node:timers/promises");

let permits = 1;
const waiters = [];
function dispatch() {
  while (permits > 0 && waiters.length > 0) {
    permits--;
    waiters.shift()();
  }
}
function acquire() {
  process.nextTick(dispatch);
  return new Promise((resolve) => waiters.push(resolve));
}
function release() {
  permits++;
  process.nextTick(dispatch);
}
let text = "";
async function append(letter) {
  await acquire();
  text += await tick(letter);
  release();
}
Promise.all(["a", "b", "c"].map(append)).then(() => console.log(text, permits));
