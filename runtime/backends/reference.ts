// The textbook vector-clock detector (Wood 2014, §2.2.1), against which every other backend is tested.
//
// Each byte keeps the last access of each kind by each thread, which is its read and write vector clocks with the zero
// entries left out. An access races with any conflicting entry that its thread's clock does not cover. Nothing else is
// ever dropped, and one lock covers a region.
import type { Site } from "../abi.js";
import type { Address, Heap } from "../memory/heap.js";
import { lock } from "../memory/lock.js";
import { store } from "../memory/natives.js";
import { SparseArray } from "../memory/sparse-array.js";
import { type AccessKind, type PastAccess, isWrite, kindsConflict } from "./access.js";
import { type Backend, type BackendDefinition, type History, Recording, type ThreadClock } from "./backend.js";

// A history.
const LOCK = 0;
const BYTES = 1;

// An entry in a byte's list, which has the latest first.
const NEXT = 0;
const SLOT = 1;
const TIME = 2;
const KIND = 3;
const SITE = 4;
const ENTRY_WORDS = 5;

class ReferenceHistory implements History {
  private readonly bytes: SparseArray;

  constructor(
    private readonly backend: ReferenceBackend,
    private readonly heap: Heap,
    private readonly address: Address,
    byteLength: number,
  ) {
    this.bytes = new SparseArray(heap, heap.words[address + BYTES], byteLength);
  }

  access(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined {
    const thread = this.backend.thread!;
    return this.locked(() => {
      const races = this.entries(start, end, (past) => kindsConflict(kind, past.kind) && past.time > thread.timeOf(past.slot));
      if (recording === Recording.Always || (recording === Recording.IfRaceFree && races.length === 0)) {
        this.record({ slot: thread.slot, time: thread.time, kind, site, start, end });
      }
      return races.length > 0 ? races : undefined;
    });
  }

  writesTo(start: number, end: number): PastAccess[] {
    return this.locked(() => this.entries(start, end, ({ kind }) => isWrite(kind)));
  }

  restore(access: PastAccess): void {
    this.locked(() => this.record(access));
  }

  clear(start: number, end: number): void {
    this.locked(() => this.bytes.forEach(start, end, (list) => this.remove(list, () => true)));
  }

  copy(source: this, start: number, end: number, to: number): void {
    const entries = source.locked(() => source.entries(start, end, () => true));
    this.clear(to, to + end - start);
    this.locked(() => {
      for (const past of entries.reverse()) this.record({ ...past, start: past.start - start + to, end: past.end - start + to });
    });
  }

  private entries(start: number, end: number, wanted: (past: PastAccess) => boolean): PastAccess[] {
    const { words } = this.heap;
    const found: PastAccess[] = [];
    this.bytes.forEach(start, end, (list, byte) => {
      for (let entry = words[list]; entry !== 0; entry = words[entry + NEXT]) {
        const past = {
          slot: words[entry + SLOT],
          time: words[entry + TIME],
          kind: words[entry + KIND],
          site: words[entry + SITE],
          start: byte,
          end: byte + 1,
        };
        if (wanted(past)) found.push(past);
      }
    });
    return found;
  }

  private record({ slot, time, kind, site, start, end }: PastAccess): void {
    const { words } = this.heap;
    for (let byte = start; byte < end; byte++) {
      const list = this.bytes.locate(byte);
      const entry = this.heap.allocate(ENTRY_WORDS);
      words[entry + NEXT] = words[list];
      words[entry + SLOT] = slot;
      words[entry + TIME] = time;
      words[entry + KIND] = kind;
      words[entry + SITE] = site;
      words[list] = entry;
      this.remove(entry + NEXT, (older) => words[older + SLOT] === slot && words[older + KIND] === kind && words[older + TIME] <= time);
    }
  }

  private remove(link: Address, unwanted: (entry: Address) => boolean): void {
    const { words } = this.heap;
    for (let entry = words[link]; entry !== 0; entry = words[link]) {
      if (unwanted(entry)) {
        words[link] = words[entry + NEXT];
        this.heap.free(entry, ENTRY_WORDS);
      } else {
        link = entry + NEXT;
      }
    }
  }

  private locked<Result>(work: () => Result): Result {
    const unlocked = lock(this.heap.words, this.address + LOCK);
    try {
      return work();
    } finally {
      store(this.heap.words, this.address + LOCK, unlocked);
    }
  }
}

class ReferenceBackend implements Backend {
  thread: ThreadClock | undefined;

  createHistory(heap: Heap, byteLength: number): Address {
    const address = heap.allocate(2);
    heap.words[address + BYTES] = SparseArray.create(heap, byteLength);
    return address;
  }

  openHistory(heap: Heap, address: Address, byteLength: number): History {
    return new ReferenceHistory(this, heap, address, byteLength);
  }

  switchTo(thread: ThreadClock | undefined): void {
    this.thread = thread;
  }

  clockChanged(): void {}

  settle(): undefined {}

  statistics(): Record<string, number> {
    return {};
  }
}

export const reference: BackendDefinition = { create: () => 0, open: () => new ReferenceBackend() };
