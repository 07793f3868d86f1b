const decoder = new TextDecoder();

function grown<Items extends Uint8Array | Int32Array>(items: Items, length: number): Items {
  const larger = new (items.constructor as new (length: number) => Items)(Math.max(length, 2 * items.length));
  larger.set(items);
  return larger;
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** Numbers names from 0, straight from their bytes. A `Map` would need a string for each event, and holds only 2^24. */
export class Names {
  count = 0;
  private text = new Uint8Array(256);
  /** Name `n` is `text[bounds[n], bounds[n + 1])`. */
  private bounds = new Int32Array(16);
  /** Open addressing. An entry is a number plus 1. */
  private table = new Int32Array(32);

  numberOf(bytes: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(bytes, start, end);
    return this.table[slot] !== 0 ? this.table[slot] - 1 : this.add(bytes.subarray(start, end), slot);
  }

  nameOf(number: number): string {
    return decoder.decode(this.text.subarray(this.bounds[number], this.bounds[number + 1]));
  }

  private slotOf(bytes: Uint8Array, start: number, end: number): number {
    const { table, bounds, text } = this;
    const mask = table.length - 1;
    for (let slot = hashOf(bytes, start, end) & mask; ; slot = (slot + 1) & mask) {
      const entry = table[slot];
      if (entry === 0) return slot;
      let known = bounds[entry - 1];
      if (bounds[entry] - known !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === text[known++]) at++;
      if (at === end) return slot;
    }
  }

  private add(name: Uint8Array, slot: number): number {
    const start = this.bounds[this.count];
    if (start + name.length > this.text.length) this.text = grown(this.text, start + name.length);
    if (this.count + 2 > this.bounds.length) this.bounds = grown(this.bounds, 0);
    this.text.set(name, start);
    this.table[slot] = ++this.count;
    this.bounds[this.count] = start + name.length;
    if (2 * this.count > this.table.length) {
      this.table = new Int32Array(2 * this.table.length);
      for (let entry = 1; entry <= this.count; entry++) this.table[this.slotOf(this.text, this.bounds[entry - 1], this.bounds[entry])] = entry;
    }
    return this.count - 1;
  }
}
