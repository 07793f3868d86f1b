// The LARD interface as a language runtime or an allocator sees it. The `lard` package reaches the detector only through
// this, by way of the runtime's global, so it works the same, unchecked, when that global is absent.
import type { Site } from "./abi.js";
import type { AccessKind, PastAccess, Slot, Time } from "./backends/access.js";
import type * as natives from "./memory/natives.js";
import type { Options } from "./options.js";
import type { ThreadId } from "./sync/threads.js";

/** What a report calls memory that is more than an element of an array. Read only when there is a race. */
export interface Subject {
  /** For the racing byte at `offset`: `Account.balance` or `SharedArray[3]`, and where that object was allocated. */
  describe(offset: number): { name: string; allocatedAt: Site };
}

/** What an acquire or a release is part of. It makes no difference to the order, and traces record it. */
export type Purpose = "hook" | "lock" | "condition" | "barrier" | "atomic field";

/** One kind of access to the elements of some memory. */
export interface TrackedElements {
  /** As `TrackedMemory.access`. */
  access(index: number, site: Site, subject: Subject): void;
}

/** The detector's view of one typed array or buffer. Offsets are in bytes from its start. */
export interface TrackedMemory {
  /** Call just before the access. Throws `DataRaceError` in its place. Inside `untracked`, only a trace notes it. */
  access(start: number, end: number, kind: AccessKind, site: Site, subject?: Subject): void;

  /** A faster `access`, for memory that is an aligned array of elements of `1 << shift` bytes. */
  elements(shift: number, kind: AccessKind): TrackedElements;

  /** Adds an access that was made earlier, before the data was here. */
  restore(access: PastAccess): void;

  /** Forgets the accesses to these bytes, and the clocks of the cells in them. Works inside `untracked` too. */
  clearHistory(start: number, end: number): void;

  /** Gives `target` from `to` on the accesses and clocks of these bytes. Works inside `untracked` too. */
  copyHistory(start: number, end: number, target: TrackedMemory, to: number): void;

  /** Orders this thread after the releases on the cell of `1 << shift` bytes at `offset`. */
  acquire(offset: number, shift: number, purpose: Purpose, site: Site): void;

  /** Adds all that this thread has done to that cell. With `replace`, drops what the cell held, as a store does. */
  release(offset: number, shift: number, purpose: Purpose, site: Site, replace?: boolean): void;
}

/** A client's own wait with no timeout, which blocks the host but looks at intervals whether it is over. */
export interface Stall {
  /** Such as `Mutex`. */
  primitive: string;
  /** The `threadId` of the host that holds it, if any does. */
  holder?(): number | undefined;
}

export interface Hooks {
  readonly options: Options;

  /** The running thread and its epoch. A switch gives a new object, so keep only the numbers. */
  readonly thread: { readonly id: ThreadId; readonly slot: Slot; readonly time: Time };

  /** False inside `untracked`. */
  readonly tracking: boolean;

  /** Whether a trace is being written, which also wants to hear of untracked work. */
  readonly recording: boolean;

  /** Built-ins as they were before interception, for memory that is the client's alone. Cheaper than `untracked`. */
  readonly unseen: Pick<typeof natives, "add" | "compareExchange" | "load" | "notify" | "store" | "wait" | "waitAsync" | "fill" | "copyWithin">;

  /** Present in a seeded run, which may delay the thread here. Call it before synchronizing, with no lock of the client's held. */
  beforeSync?(operation: string, isRead?: boolean): void;

  /** Nothing, if `view` is not a typed array, DataView or buffer of shared memory. */
  memory(view: unknown): TrackedMemory | undefined;

  /** Accesses inside are not checked, and atomics, messages, acquires and releases order nothing. */
  untracked<Result>(work: () => Result): Result;

  /** Runs `poll` as a wait that can be part of a deadlock. It calls `lookedInVain` each time that it must wait on. */
  stall<Result>(stall: Stall, poll: (lookedInVain?: () => void) => Result): Result;

  forkThread(kind: "thread" | "task", site: Site): ThreadId;
  isThread(id: number): boolean;
  /** Returns the thread that ran before. */
  switchThread(id: ThreadId): ThreadId;
  joinThread(id: ThreadId): void;
  /** Frees the clock of a thread that nobody will run or join again. */
  dropThread(id: ThreadId): void;

  /** The site that rewritten code named for the access to `key` now running, or else one from the stack. */
  siteOf(key: PropertyKey): Site;

  /** Has rewritten code name its sites for computed keys and iteration of the values that pass `test`. */
  recognize(test: (value: object) => boolean): void;

  /** Leaves the frames of files under this URL out of stacks and sites. */
  hideFrames(folder: string): void;
}
