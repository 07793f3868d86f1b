// expect: race
// Hits are counted from a value read before the quota is looked up, so three hits count as one.
const { setImmediate: tick } = require("node:timers/promises");

const hits = Object.create(null);
async function allow(client) {
  const count = hits[client] ?? 0; // race
  const quota = await tick(2);
  hits[client] = count + 1; // race
  return count < quota;
}
Promise.all(["a", "a", "a"].map(allow)).then((verdicts) => console.log(verdicts, hits.a));
