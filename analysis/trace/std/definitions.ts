// The names of an STD trace, and the memory and sites that stand for them.
import type { Location } from "../../../runtime/report/finding.js";
import { Definitions } from "../definitions.js";
import type { Field } from "./lines.js";
import { Names } from "./names.js";

const LINE_BYTES = 64;
/** Few, because a small region has small blocks in the fast backend, and fewer threads meet in each. */
const LINES_IN_REGION = 2 ** 10;
export const REGION_BYTES = LINES_IN_REGION * LINE_BYTES;

/** A location below this is its own site, so a trace that numbers every event needs no table. */
const NUMBERED_LOCATIONS = 2 ** 28;
const [ZERO, LETTER_T] = Buffer.from("0T");

/** Variables have the odd regions, and locks the even ones. */
export const regionOfVariable = (variable: number): number => 1 + 2 * Math.floor(variable / LINES_IN_REGION);
export const regionOfLock = (lock: number): number => regionOfVariable(lock) + 1;
export const offsetOfVariable = (variable: number): number => (variable % LINES_IN_REGION) * LINE_BYTES;

/**
 * HARD hashes address bits 2 to 9 in four pairs. These make all four pairs differ among the first four locks, and some
 * pair among the first 256. Each lock still has a line to itself.
 */
export function offsetOfLock(lock: number): number {
  const pair = (digit: number): number => (lock ^ (lock >> (2 * digit))) & 3;
  return offsetOfVariable(lock & ~15) | ((lock & 3) << 8) | (pair(1) << 6) | (pair(2) << 4) | (pair(3) << 2);
}

/** -1 unless it is all digits. */
function numberIn(bytes: Uint8Array, start: number, end: number): number {
  let number = start < end ? 0 : -1;
  for (let at = start; at < end && number >= 0; at++) number = (bytes[at] - ZERO) >>> 0 < 10 ? 10 * number + bytes[at] - ZERO : -1;
  return number;
}

export class StdDefinitions extends Definitions {
  readonly variables = new Names();
  readonly locks = new Names();
  private readonly threadNames = new Names();
  private readonly locations = new Names();

  /** From 1. `fork(1)` and `fork(T1)` both start `T1`. */
  threadIn(bytes: Uint8Array, { start, end }: Field): number {
    const isPrefixed = bytes[start] === LETTER_T && numberIn(bytes, start + 1, end) >= 0;
    return this.threadNames.numberOf(bytes, isPrefixed ? start + 1 : start, end) + 1;
  }

  siteIn(bytes: Uint8Array, { start, end }: Field): number {
    if (start === end) return 0;
    const number = numberIn(bytes, start, end);
    return number >= 0 && number < NUMBERED_LOCATIONS ? 2 * number + 1 : 2 * this.locations.numberOf(bytes, start, end) + 2;
  }

  override framesAt(site: number): Location[] {
    if (site === 0) return [];
    if (site % 2 === 1) return [{ file: "[location]", line: (site - 1) / 2, column: 1, within: "" }];
    const name = this.locations.nameOf(site / 2 - 1);
    const [, file = `[location ${name}]`, line = 1] = /^([^]+):(\d{1,9})$/.exec(name) ?? [];
    return [{ file, line: Number(line), column: 1, within: "" }];
  }

  override nameOfThread(thread: number): string {
    return this.threadNames.nameOf(thread - 1).replace(/^\d+$/, "T$&");
  }

  override variableAt(region: number, offset: number): string | undefined {
    const first = ((region - 1) >> 1) * LINES_IN_REGION + Math.floor(offset / LINE_BYTES);
    if (region % 2 === 1) return this.variables.nameOf(first);
    const line = first & 15;
    return this.locks.nameOf((first & ~15) | (line >> 2) | (((line ^ (line >> 2)) & 3) << 2));
  }
}
