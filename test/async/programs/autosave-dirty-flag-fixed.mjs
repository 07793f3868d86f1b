// expect: clean
// The save subtracts only the edits that it wrote.
import { setImmediate as tick } from "node:timers/promises";

const note = { text: "a", unsaved: 1 };
let disk = "";
function type(letter) {
  note.text += letter;
  note.unsaved++;
}
async function save() {
  const edits = note.unsaved;
  if (edits === 0) return;
  disk = await tick(note.text);
  note.unsaved -= edits;
}
setTimeout(() => {
  setImmediate(type, "b");
  save().then(() => console.log(disk, note));
}, 1);
