// expect: clean
// All calls share one mutex.
import { setImmediate as tick } from "node:timers/promises";

function mutex() {
  let tail = Promise.resolve();
  return (work) => (tail = tail.then(work));
}
let votes = 0;
const lock = mutex();
function vote() {
  return lock(async () => {
    const seen = votes;
    await tick();
    votes = seen + 1;
  });
}
await Promise.all([vote(), vote()]);
console.log(votes);
