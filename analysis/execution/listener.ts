// A recorded run as a model sees it: numbered threads, one flat memory, and order made only by acquires and releases.
import { type AccessKind, READ, type Time } from "../../runtime/backends/access.js";
import type { Origin } from "./origin.js";

/**
 * Small, and counted from 0. A number is used again for a thread that is ordered after the end of its last holder, so a
 * model may take the two for one thread that slept in between.
 */
export type Thread = number;

/** A byte of the flat memory, below 2^31. */
export type Address = number;

/** A listener has only one, which is overwritten. It never crosses a multiple of the listener's `lineBytes`. */
export class Access {
  thread: Thread = 0;
  address: Address = 0;
  size = 0;
  writes = false;
  kind: AccessKind = READ;
  origin: Origin = 0.5;
  /** Its place among the accesses of the trace, from 1. Some numbers are skipped, and its pieces have the same. */
  number = 0;
  /** The recorded run threw in its place. An exact model checks it and keeps no record; any other takes it as made. */
  refused = false;
  /** What a refused atomic would have acquired. It does not race with what was released there. */
  unacquired: Sync | undefined = undefined;
  /** The next call is for the rest of the same access, from the next address. */
  goesOn = false;
  /** What a plain read of up to 8 bytes found, as two signed words. */
  hasValue = false;
  low = 0;
  high = 0;
}

export const enum Role {
  Lock,
  Barrier,
  /** A `Condition`, or the waiter list of a cell that is neither a lock nor a barrier. */
  Condition,
  /** Any other atomic cell, or order that a hook declared. */
  Flag,
  /** A message, a fork or a join. */
  Message,
}

/** Something that threads release and acquire. It stays the same object when a collector moves it. */
export interface Sync {
  readonly role: Role;
  /** Where it was first seen. What is not in the program's memory has a line of its own, until it is forgotten. */
  readonly address: Address;
}

/** One meeting at a barrier. All arrive before any departs. */
export interface Episode {
  /** How many had arrived, and how many had departed, before this call. */
  readonly arrived: number;
  readonly departed: number;
}

/** A place that the condition of an `if` has read. It is aligned, has at most 8 bytes, and is told of after the test. */
export interface Operand {
  readonly thread: Thread;
  /** The same for all operands of one test. It is used again after `unwatch`. */
  readonly branch: number;
  /** The branch is not a clause of the `if`, but the code that its early exit would have skipped. */
  readonly goesOn: boolean;
  readonly test: Origin;
  readonly address: Address;
  readonly size: number;
  readonly read: Origin;
  /** False if a short circuit skipped it. */
  readonly wasRead: boolean;
  /** The `number` of the condition's first access to it, and of its last. */
  readonly firstRead: number;
  readonly lastRead: number;
}

export interface Listener {
  /** A power of two up to 64, which is the default. */
  readonly lineBytes?: number;

  /** A plain read or write. */
  access(access: Access): void;
  /** What the thread's last plain write left, if it had at most 8 bytes. */
  stored?(thread: Thread, address: Address, size: number, low: number, high: number): void;
  /** An atomic access, which comes between its acquire and its release. */
  atomic?(access: Access): void;

  /** These two alone make happens-before. A thread's time starts at 1, and advances after each of its releases. */
  acquire?(thread: Thread, sync: Sync, origin: Origin): void;
  /** With `replaces`, later acquirers are ordered after this release alone. */
  release?(thread: Thread, sync: Sync, origin: Origin, replaces: boolean): void;
  /** Of the acquires and releases of a waiter list, these tell which come of a notify, and which of being woken. */
  notify?(thread: Thread, list: Sync, origin: Origin): void;
  wake?(thread: Thread, list: Sync, origin: Origin): void;
  /** It will not be used again. A model that keeps anything for it must let go. */
  forget?(sync: Sync): void;

  /** A critical section opens, after its acquire. Taking a lock that the thread already holds opens none. */
  lock?(thread: Thread, lock: Sync, origin: Origin): void;
  /** It closes, before its release. A thread may end without closing it. */
  unlock?(thread: Thread, lock: Sync, origin: Origin): void;
  /** Before the releases of the arrival. */
  arrive?(thread: Thread, episode: Episode, origin: Origin): void;
  /** After the acquires of the wait. */
  depart?(thread: Thread, episode: Episode, origin: Origin): void;

  /** A branch that depends on this place begins. A thread may end without leaving it. */
  watch?(operand: Operand): void;
  /** The branch is over, or with `waits`, its thread is about to wait on one of its places. */
  unwatch?(branch: number, waits: boolean): void;
  /** Within branches of the test at one site, what is read at the other feeds a test of its own. */
  retest?(testSite: number, site: number): void;

  /** The thread has made its last release, and leaves its core. */
  end?(thread: Thread): void;

  /** These bytes hold something new, so their history must go. Up to 4096, in any number of lines. */
  clear(address: Address, size: number): void;
  /** Up to 4096 bytes have moved, and the two ranges may overlap. Without this, the target is cleared. */
  copy?(from: Address, to: Address, size: number): void;
  /** An access that its thread made at an earlier time, before the data was in shared memory. It is not checked. */
  restore?(access: Access, time: Time): void;
}
