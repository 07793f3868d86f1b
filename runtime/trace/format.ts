// The trace format, which docs/traces.md spells out. Stored traces must stay readable, so numbers and lists here are
// only ever added to.

/** As in PNG, the first byte and the line ends show a file that was mangled as text. */
export const MAGIC: readonly number[] = [0x89, 0x4c, 0x41, 0x52, 0x44, 0x0d, 0x0a, 0x1a];
/** Goes up only for a change that an older reader would misread. */
export const TRACE_VERSION = 1;
export const FILE_HEADER_BYTES = MAGIC.length + 4;

/** A chunk starts with its length, the complement of its length, and its checksum. */
export const CHUNK_HEADER_BYTES = 12;
export const MAX_CHUNK_BYTES = 2 ** 17;

export const enum EventKind {
  /** Has a tag of its own, made of `AccessTag` bits. */
  Access,
  Host,
  Run,
  End,
  Site,
  Subject,
  Region,
  Start,
  Finish,
  Client,
  Epoch,
  Stored,
  Atomic,
  Acquire,
  Release,
  WaiterList,
  Send,
  Receive,
  Clear,
  Copy,
  Restore,
  Fork,
  Switch,
  Join,
  Watch,
  Unwatch,
  Retest,
}

/** Added to a kind, in its tag. */
export const UNTRACKED = 0x40;

export const enum AccessTag {
  Write = 0x01,
  Untracked = 0x02,
  HasValue = 0x04,
  HasRegion = 0x08,
  /** log2 of the size. */
  Shift = 0x30,
  /** In the long form, which has no use for `Shift`: the `AccessKind` follows the size. Atomic fields need it. */
  HasKind = 0x10,
  /** The size follows in full, with whether the access was refused. */
  Long = 0x40,
  Always = 0x80,
}

export const enum AtomicFlag {
  Writes = 1,
  Refused = 2,
}

/** An access is written relative to its host's last one whose site had the same remainder by this. */
export const PREDICTIONS = 256;

/** How many branches of `if` statements a host can have open. They are numbered from 0. */
export const MAX_BRANCHES = 64;

/** The widest plain access whose value is recorded. */
export const MAX_VALUE_BYTES = 8;

export const OPERATIONS = ["load", "store", "compareExchange", "exchange", "add", "sub", "and", "or", "xor"] as const;
export type OperationName = (typeof OPERATIONS)[number];

export const PURPOSES = ["hook", "lock", "condition", "barrier", "atomic field", "wait", "wake", "timeout", "notify"] as const;
export type PurposeName = (typeof PURPOSES)[number];

/** What the `Run` event says of the recorded run. */
export interface RunDescription {
  backend: string;
  collector: string;
  onRace: string;
}

export const getWord = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

export function putWord(bytes: Uint8Array, at: number, word: number): void {
  for (let i = 0; i < 4; i++) bytes[at + i] = word >> (8 * i);
}

const { imul } = Math;

/** One to one in each argument, so a change to any one word always changes a checksum. */
function mix(sum: number, word: number): number {
  const product = imul(sum ^ word, 0x9e3779b1);
  return (product << 13) | (product >>> 19);
}

/** Apart, because V8 would compile it in the first chunk and give that up on reaching the code behind it. */
function mixWords(sum: number, bytes: Uint8Array, start: number, end: number): number {
  for (let at = start; at < end; at += 4) sum = mix(sum, getWord(bytes, at));
  return sum;
}

/** Starts from the chunk's position in the file, so that a lost or misplaced chunk shows too. */
export function checksum(bytes: Uint8Array, start: number, end: number, position: number): number {
  const tail = end - ((end - start) & 3);
  let sum = mixWords(position | 0, bytes, start, tail);
  for (let at = tail; at < end; at++) sum = mix(sum, bytes[at]);
  return sum;
}
