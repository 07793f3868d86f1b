// expect: race
// Each call makes a mutex of its own, which excludes nobody, so an update is lost.
import { setImmediate as tick } from "node:timers/promises";

function mutex() {
  let tail = Promise.resolve();
  return (work) => (tail = tail.then(work));
}
let votes = 0;
function vote() {
  const lock = mutex();
  return lock(async () => {
    const seen = votes; // race
    await tick();
    votes = seen + 1; // race
  });
}
await Promise.all([vote(), vote()]);
console.log(votes);
