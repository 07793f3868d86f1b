// The syntax of RAPID's STD format: one `thread|operation(operand)|location` on each line.
import { printable } from "../../../runtime/report/printable.js";
import { type ByteSource, TraceError } from "../chunks.js";
import { asUtf8 } from "../sources.js";
import { Names } from "./names.js";

export const enum Operation {
  Read,
  Write,
  Acquire,
  Release,
  Fork,
  Join,
  Begin,
  End,
}

const OPERATION_NAMES = ["r", "w", "acq", "rel", "fork", "join", "begin", "end"];
const MAX_LINE_BYTES = 2 ** 16;
const QUOTED_BYTES = 60;
const [LF, CR, SPACE, OPEN, CLOSE, BAR] = Buffer.from("\n\r ()|");

/** A part of the present line, without the spaces around it. */
export class Field {
  start = 0;
  end = 0;

  set(bytes: Uint8Array, start: number, end: number): this {
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    this.start = start;
    this.end = end;
    return this;
  }

  get isEmpty(): boolean {
    return this.start === this.end;
  }
}

export class Lines {
  readonly bytes = new Uint8Array(2 * MAX_LINE_BYTES);
  readonly thread = new Field();
  readonly operand = new Field();
  readonly location = new Field();
  operation = Operation.Read;
  warning: string | undefined = undefined;

  private readonly source: ByteSource;
  private readonly line = new Field();
  private readonly word = new Field();
  private readonly operations = new Names();
  private at = 0;
  private end = 0;
  private number = 0;
  private lastBreak = 0;
  private isDrained = false;
  private hasEvents = false;

  constructor(file: ByteSource) {
    this.source = asUtf8(file);
    for (const name of OPERATION_NAMES) this.operations.numberOf(Buffer.from(name), 0, name.length);
  }

  /** Moves to the next line that is not blank, unless there is none. Throws `TraceError`. */
  next(): boolean {
    while (this.takeLine()) {
      if (this.line.isEmpty) continue;
      const flaw = this.parse();
      if (flaw === undefined) return (this.hasEvents = true);
      if (!this.hasEvents || this.lastBreak !== 0) throw this.refusal(flaw);
      this.warning = `${this.source.name} was cut short in line ${this.number}, and is read up to there`;
    }
    if (!this.hasEvents) throw new TraceError(`${this.source.name} is blank, so it is not a trace`);
    return false;
  }

  private takeLine(): boolean {
    const { bytes } = this;
    if (this.end - this.at < MAX_LINE_BYTES && !this.isDrained) this.refill();
    if (this.lastBreak === CR && this.at < this.end && bytes[this.at] === LF) this.at++;
    if (this.at >= this.end) return false;
    const start = this.at;
    let stop = start;
    while (stop < this.end && bytes[stop] !== LF && bytes[stop] !== CR) stop++;
    this.number++;
    this.line.set(bytes, start, stop);
    if (stop - start >= MAX_LINE_BYTES - 1) throw this.refusal("it is over 64 KiB long");
    this.lastBreak = stop < this.end ? bytes[stop] : 0;
    this.at = stop + 1;
    return true;
  }

  private refill(): void {
    const { bytes } = this;
    bytes.copyWithin(0, this.at, this.end);
    this.end -= this.at;
    this.at = 0;
    while (this.end < bytes.length && !this.isDrained) {
      const count = this.source.read(bytes, this.end, bytes.length);
      this.end += count;
      this.isDrained = count === 0;
    }
  }

  /** Says what is wrong with the line, if anything. */
  private parse(): string | undefined {
    const { bytes, word, line: { start, end } } = this;
    const first = this.find(BAR, start, end);
    if (first === end || this.thread.set(bytes, start, first).isEmpty) return "it does not start with a thread and a |";
    const second = this.find(BAR, first + 1, end);
    const open = this.find(OPEN, first + 1, second);
    word.set(bytes, first + 1, open);
    this.operation = this.operations.numberOf(bytes, word.start, word.end);
    if (this.operation > Operation.End) return `its operation is not one of ${OPERATION_NAMES.join(", ")}`;
    if (this.operation >= Operation.Begin) return undefined;
    const close = word.set(bytes, open, second).end - 1;
    if (open === second || bytes[close] !== CLOSE || this.operand.set(bytes, open + 1, close).isEmpty) return "its operation has no operand in parentheses";
    this.location.set(bytes, Math.min(second + 1, end), end);
    return undefined;
  }

  private find(byte: number, start: number, end: number): number {
    while (start < end && this.bytes[start] !== byte) start++;
    return start;
  }

  private refusal(flaw: string): TraceError {
    const { source: { name }, line: { start, end }, number } = this;
    const text = Buffer.from(this.bytes.subarray(start, Math.min(end, start + QUOTED_BYTES))).toString();
    const line = /[\0\uFFFD]/.test(text) ? `line ${number}, which is not text` : `line ${number}, "${text}${end - start > QUOTED_BYTES ? "…" : ""}"`;
    return new TraceError(printable(this.hasEvents
      ? `${name} is corrupt at ${line}: ${flaw}`
      : `${name} is not a lard trace, and not in the STD format (T0|acq(m)|12) at ${line}: ${flaw}. Make a trace with lard run --record.`));
  }
}
