// expect: race
// The balance is tested and debited in synchronous helpers with an await between them, so the account is overdrawn.
import { setImmediate as tick } from "node:timers/promises";

const account = { balance: 100 };
const covers = (amount) => account.balance >= amount;
function debit(amount) {
  account.balance -= amount; // race
}
async function withdraw(amount) {
  if (!covers(amount)) return "declined"; // race
  await tick();
  debit(amount);
  return "paid";
}
console.log(await Promise.all([withdraw(70), withdraw(70)]), account);
