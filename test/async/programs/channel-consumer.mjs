// expect: clean
// The only consumer of a channel sleeps while it is empty and is woken by the push that fills it.

const items = [];
let wake = null;
function push(item) {
  items.push(item);
  wake?.();
  wake = null;
}
async function* receive() {
  for (;;) {
    if (items.length === 0) await new Promise((resolve) => (wake = resolve));
    const item = items.shift();
    if (item === null) return;
    yield item;
  }
}
for (const item of ["a", "b", null]) setImmediate(push, item);
for await (const item of receive()) console.log(item);
