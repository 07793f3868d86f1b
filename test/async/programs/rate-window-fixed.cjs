// expect: clean
// The quota is looked up first and the hit is counted in one step.
const { setImmediate: tick } = require("node:timers/promises");

const hits = Object.create(null);
async function allow(client) {
  const quota = await tick(2);
  const count = hits[client] ?? 0;
  hits[client] = count + 1;
  return count < quota;
}
Promise.all(["a", "a", "a"].map(allow)).then((verdicts) => console.log(verdicts, hits.a));
