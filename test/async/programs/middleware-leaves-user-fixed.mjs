// expect: clean
// The last step starts from the stored record.
import { setImmediate as tick } from "node:timers/promises";

const users = new Map([["u", { points: 0 }]]);
const load = (context) => { context.user = users.get("u"); };
const save = () => { users.set("u", { points: users.get("u").points + 1 }); };
async function handle(context) { load(context); await tick(); save(context); }
await Promise.all([handle({}), handle({})]);
console.log(users);
