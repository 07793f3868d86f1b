// expect: clean
// A promise-chain mutex that survives failures guards a read and a write with an await between them.
import { setImmediate as tick } from "node:timers/promises";

let tail = Promise.resolve();
function exclusive(work) {
  const result = tail.then(work);
  tail = result.catch(() => {});
  return result;
}
let balance = 100;
async function withdraw(amount) {
  if (balance < amount) throw new Error("declined");
  const before = balance;
  await tick();
  balance = before - amount;
}
const results = await Promise.allSettled([60, 60, 30].map((amount) => exclusive(() => withdraw(amount))));
console.log(results.map(({ status }) => status), balance);
