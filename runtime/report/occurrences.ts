// Which races occurred when, in any thread, for a test runner that lays each at the door of one test.
//
// Marks cut time into periods. A pair of sites keeps only its latest period and the report made in it, so memory grows
// with the number of pairs, and a repeat within one period costs two loads.
import type { Address, Heap } from "../memory/heap.js";
import { lock } from "../memory/lock.js";
import { add, load, store } from "../memory/natives.js";
import { TextMap } from "../memory/text-map.js";

/** A moment, which means the same in every thread of the process. */
export type Mark = number;

export interface Occurrence {
  /** The full text, as standard error would show it. */
  report: string;
  /** It occurred while races were expected. */
  expected: boolean;
}

// The table. The lock guards the texts.
const LOCK = 0;
const PERIOD = 1;
const EXPECTATIONS = 2;
const RECORDS = 3;
const TABLE_WORDS = 4;

// A record: one pair of sites, expected or not. Its text is a length and then a word for each character.
const LATEST_PERIOD = 0;
const TEXT = 1;
const IS_EXPECTED = 2;
const RECORD_WORDS = 3;

export class Occurrences {
  private readonly words: Int32Array;
  private readonly records: TextMap;

  constructor(private readonly heap: Heap, private readonly table: Address) {
    this.words = heap.words;
    this.records = new TextMap(heap, this.words[table + RECORDS]);
  }

  static create(heap: Heap): Address {
    const table = heap.allocate(TABLE_WORDS);
    heap.words[table + RECORDS] = TextMap.create(heap);
    return table;
  }

  /** Now, for `since`. Any number of marks may be in use at once. */
  mark(): Mark {
    return add(this.words, this.table + PERIOD, 1) + 1;
  }

  /** One entry for each pair of sites that has raced since the mark, printed before or not. Suppressed races are left out. */
  since(mark: Mark): Occurrence[] {
    const { words } = this;
    const records = Array.from(this.records.entries(), (entry) => Number(this.records.valueOf(entry)));
    return records
      .filter((record) => load(words, record + LATEST_PERIOD) >= mark)
      .sort((a, b) => a - b)
      .map((record) => ({ report: this.locked(() => this.read(words[record + TEXT])), expected: words[record + IS_EXPECTED] === 1 }));
  }

  /**
   * Until the result is called, the races of every thread are expected. They are still thrown, unless `--on-race` is
   * `continue`, and `since` lists them. But they are not printed or saved, and neither end the run nor set its exit code.
   */
  expectRaces(): () => void {
    let open = true;
    add(this.words, this.table + EXPECTATIONS, 1);
    return () => {
      if (open) add(this.words, this.table + EXPECTATIONS, -1);
      open = false;
    };
  }

  // The rest is for the reporter.

  get period(): Mark {
    return load(this.words, this.table + PERIOD);
  }

  get areExpected(): boolean {
    return load(this.words, this.table + EXPECTATIONS) > 0;
  }

  recordOf(places: string, expected: boolean): Address {
    const { entry } = this.records.intern(`${expected} ${places}`, () => {
      const record = this.heap.allocate(RECORD_WORDS);
      this.words[record + IS_EXPECTED] = Number(expected);
      return String(record);
    });
    return Number(this.records.valueOf(entry));
  }

  /** Whether `note` would tell nobody anything new, as is so before the first mark. */
  isNoted(record: Address): boolean {
    return load(this.words, record + LATEST_PERIOD) === load(this.words, this.table + PERIOD);
  }

  note(record: Address, report: string): void {
    const { heap, words } = this;
    const text = heap.allocate(report.length + 1);
    words[text] = report.length;
    for (let i = 0; i < report.length; i++) words[text + 1 + i] = report.charCodeAt(i);
    const replaced = this.locked(() => {
      const old = words[record + TEXT];
      words[record + TEXT] = text;
      store(words, record + LATEST_PERIOD, load(words, this.table + PERIOD));
      return old;
    });
    if (replaced !== 0) heap.free(replaced, words[replaced] + 1);
  }

  private read(text: Address): string {
    let report = "";
    for (let i = 1; i <= this.words[text]; i++) report += String.fromCharCode(this.words[text + i]);
    return report;
  }

  private locked<Result>(work: () => Result): Result {
    const unlocked = lock(this.words, this.table + LOCK);
    try {
      return work();
    } finally {
      store(this.words, this.table + LOCK, unlocked);
    }
  }
}
