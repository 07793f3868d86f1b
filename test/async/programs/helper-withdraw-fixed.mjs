// expect: clean
// The balance is tested again through the same helper after the fraud check.
import { setImmediate as tick } from "node:timers/promises";

const account = { balance: 100 };
const covers = (amount) => account.balance >= amount;
function debit(amount) {
  account.balance -= amount;
}
async function withdraw(amount) {
  if (!covers(amount)) return "declined";
  await tick();
  if (!covers(amount)) return "declined";
  debit(amount);
  return "paid";
}
console.log(await Promise.all([withdraw(70), withdraw(70)]), account);
