// expect: race
// One step loads the record into the context, and a later step saves a changed copy.
import { setImmediate as tick } from "node:timers/promises";

const users = new Map([["u", { points: 0 }]]);
const load = (context) => { context.user = users.get("u"); };
const save = (context) => { users.set("u", { points: context.user.points + 1 }); }; // race
async function handle(context) { load(context); await tick(); save(context); }
await Promise.all([handle({}), handle({})]);
console.log(users);
