// expect: race
// Two uploads copy the usage, add their chunks in a for await loop, and write back totals that miss each other.
import { Readable } from "node:stream";

const account = { used: 0 };
async function upload(chunks) {
  let total = account.used; // race
  for await (const chunk of Readable.from(chunks)) total += chunk.length;
  account.used = total; // race
}
await Promise.all([upload(["ab", "cd"]), upload(["efg"])]);
console.log(account);
