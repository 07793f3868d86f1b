// expect: clean
// Each upload adds its own size to the usage at the end.
import { Readable } from "node:stream";

const account = { used: 0 };
async function upload(chunks) {
  let total = 0;
  for await (const chunk of Readable.from(chunks)) total += chunk.length;
  account.used += total;
}
await Promise.all([upload(["ab", "cd"]), upload(["efg"])]);
console.log(account);
