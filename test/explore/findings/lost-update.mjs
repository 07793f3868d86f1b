// The first deposit is always over before the second begins.
import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const account = { balance: 0 };

async function deposit(amount) {
  const { balance } = account;
  await stat(new URL(import.meta.url));
  account.balance = balance + amount;
}

await Promise.all([deposit(1), sleep(100).then(() => deposit(2))]);
console.log(account.balance);
