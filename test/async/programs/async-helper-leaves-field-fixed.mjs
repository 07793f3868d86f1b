// expect: clean
// The balance changes in one step.
import { setImmediate as tick } from "node:timers/promises";

const account = { balance: 10 };
async function load(job) { job.balance = account.balance; await tick(); }
async function store(job) { account.balance -= job.sum; }
async function pay(sum) { const job = { sum }; await load(job); await store(job); }
await Promise.all([pay(1), pay(2)]);
console.log(account);
