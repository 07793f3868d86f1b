import type { Thread } from "../../execution/listener.js";

/**
 * A ParsnipRef (§3.4). From the top: the thread plus 1, R/W, hasNext, and 8 bits of index, in which 0 is invalid.
 *
 * A primary one stands for the last access, and `hasNext` says that there is more history. A secondary one stands for
 * the last write, and `hasNext` says that software has other readers. Without an index, software has the epoch.
 */
export type Ref = number;

/** An entry of a thread's table, from 1. */
export type Index = number;

export const INVALID: Index = 0;
export const INDEX_BITS = 0xff;
export const HAS_NEXT = 0x100;
export const WRITES = 0x200;
const THREAD_SHIFT = 10;

/** Only software knows the history. */
export const UNKNOWN: Ref = 0;
/** The secondary of bytes that have only been read. */
export const NO_WRITE: Ref = WRITES;

export const refOf = (thread: Thread, flags: number, index: Index): Ref => ((thread + 1) << THREAD_SHIFT) | flags | index;
export const threadOf = (ref: Ref): Thread => (ref >> THREAD_SHIFT) - 1;
export const indexOf = (ref: Ref): Index => ref & INDEX_BITS;
export const hasNext = (ref: Ref): boolean => (ref & HAS_NEXT) !== 0;
export const isWriteRef = (ref: Ref): boolean => (ref & WRITES) !== 0;
