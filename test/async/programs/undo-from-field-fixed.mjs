// expect: clean
// The rollback takes back its own change alone.
import { setTimeout as sleep } from "node:timers/promises";

const doc = { likes: 0, saved: 0 };
function begin() { doc.saved = doc.likes; doc.likes++; }
function undo() { doc.likes--; }
async function like() {
  begin();
  await sleep(10);
  undo();
}
setImmediate(() => { doc.likes += 5; });
await like();
console.log(doc.likes);
