// expect: race
// An edit arrives during a debounced save, which then marks the document as having no unsaved edits.
import { setImmediate as tick } from "node:timers/promises";

const note = { text: "a", unsaved: 1 };
let disk = "";
function type(letter) {
  note.text += letter;
  note.unsaved++; // race
}
async function save() {
  const edits = note.unsaved; // race
  if (edits === 0) return;
  disk = await tick(note.text);
  note.unsaved = 0; // race
}
setTimeout(() => {
  setImmediate(type, "b");
  save().then(() => console.log(disk, note));
}, 1);
