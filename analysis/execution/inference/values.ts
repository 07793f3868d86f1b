import type { TraceEvent } from "../../trace/event.js";

export const foundBy = ({ low, high }: TraceEvent): number => (low >>> 0) + high * 2 ** 32;
export const writtenBy = ({ writtenLow, writtenHigh }: TraceEvent): number => (writtenLow >>> 0) + writtenHigh * 2 ** 32;

/** What a read-modify-write added to its cell, which may have wrapped around. An exchange counts nothing. */
export function stepOf({ writes, operation, low, writtenLow, size }: TraceEvent): number {
  if (!writes || operation === "store" || operation === "exchange") return 0;
  const unused = size < 4 ? 32 - 8 * size : 0;
  return ((writtenLow - low) << unused) >> unused;
}
