import { Op, type Program } from "../workload/workload.js";

/** A critical section with those inside it flattened. It lasts until all the locks that it took are free again. */
export interface Section {
  /** The index of its last `Unlock`. */
  readonly end: number;
  readonly locks: readonly number[];
}

/** The section that the `Lock` at `start` opens, unless it does something that an abort could not take back. */
export function sectionAt({ ops, operands }: Program, start: number): Section | undefined {
  const locks: number[] = [];
  const held: number[] = [];
  for (let at = start; ; at++) {
    const op: Op = ops[at];
    if (op === Op.Read || op === Op.Write) continue;
    if (op === Op.Lock) {
      locks.push(operands[at]);
      held.push(operands[at]);
      continue;
    }
    const index = op === Op.Unlock ? held.lastIndexOf(operands[at]) : -1;
    if (index < 0) return undefined;
    if (held.length === 1) return { end: at, locks };
    held.splice(index, 1);
  }
}
