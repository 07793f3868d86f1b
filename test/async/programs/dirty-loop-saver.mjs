// expect: clean
// One saver lowers the dirty flag before each write, and goes round again if an edit has raised it.
import { setImmediate as tick } from "node:timers/promises";

const note = { text: "", dirty: false, saving: false };
let disk = "";
async function edit(letter) {
  note.text += letter;
  note.dirty = true;
  if (note.saving) return;
  note.saving = true;
  while (note.dirty) {
    note.dirty = false;
    disk = await tick(note.text);
  }
  note.saving = false;
}
setImmediate(edit, "c");
await Promise.all([edit("a"), edit("b")]);
console.log(disk);
