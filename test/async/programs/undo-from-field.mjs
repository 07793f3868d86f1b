// expect: race
// One helper saves the value in a field and another puts it back over a newer edit.
import { setTimeout as sleep } from "node:timers/promises";

const doc = { likes: 0, saved: 0 };
function begin() { doc.saved = doc.likes; doc.likes++; }
function undo() { doc.likes = doc.saved; } // race
async function like() {
  begin();
  await sleep(10);
  undo();
}
setImmediate(() => { doc.likes += 5; }); // race
await like();
console.log(doc.likes);
