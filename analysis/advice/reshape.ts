// The workload of a program that has been changed.
import { isAtomic, isWrite } from "../../runtime/backends/access.js";
import { LINE_BYTES } from "../execution/address-space.js";
import { kindOf } from "../execution/origin.js";
import { Op, type Program, type Workload } from "../transactions/index.js";

const MOST_PADDED = 2 ** 20;

function keeping(workload: Workload, keeps: (program: Program, at: number) => boolean): Workload {
  const programs = workload.programs.map((program): Program => {
    const { ops, operands, sizes, origins } = program;
    const kept = ops.map((_, at) => Number(keeps(program, at)));
    if (!kept.includes(0)) return program;
    const select = <Column extends Uint8Array | Int32Array | Float64Array>(column: Column): Column => {
      const selected = column.slice();
      let length = 0;
      for (let at = 0; at < kept.length; at++) if (kept[at] === 1) selected[length++] = column[at];
      return selected.subarray(0, length) as Column;
    };
    return { ops: select(ops), operands: select(operands), sizes: select(sizes), origins: select(origins) };
  });
  return { ...workload, programs };
}

/** Who took a number from an atomic counter first is the luck of the recording, and would have threads take turns. */
export function withFreeCounters(workload: Workload): Workload {
  const isAwaited = new Uint8Array(workload.signals);
  const freed = keeping(workload, ({ ops, operands, origins }, at) => {
    if (ops[at] !== Op.Await) return true;
    const kind = kindOf(origins[at]);
    if (isAtomic(kind) && isWrite(kind)) return false;
    isAwaited[operands[at]] = 1;
    return true;
  });
  return keeping(freed, ({ ops, operands }, at) => ops[at] !== Op.Signal || isAwaited[operands[at]] === 1);
}

export const withoutBarriers = (workload: Workload, barriers: readonly number[]): Workload =>
  keeping(workload, ({ ops, operands }, at) => ops[at] !== Op.Barrier || !barriers.includes(workload.episodes[operands[at]].barrier));

/** Gives a line of its own to each element or field that the sections of these locks write. */
export function withPadding(workload: Workload, locks: readonly number[]): Workload {
  const chosen = new Set(locks);
  const start = Math.ceil(workload.bytes / LINE_BYTES) * LINE_BYTES;
  const moved = new Map<number, number>();
  for (const { ops, operands } of workload.programs) {
    for (let at = 0, held = 0; at < ops.length && moved.size < MOST_PADDED; at++) {
      if (ops[at] === Op.Lock && chosen.has(operands[at])) held++;
      else if (ops[at] === Op.Unlock && chosen.has(operands[at])) held--;
      else if (ops[at] === Op.Write && held > 0 && !moved.has(operands[at])) moved.set(operands[at], start + moved.size * LINE_BYTES);
    }
  }
  const programs = workload.programs.map((program) => ({
    ...program,
    operands: program.operands.map((operand, at) => (program.ops[at] <= Op.Write ? moved.get(operand) ?? operand : operand)),
  }));
  return { ...workload, programs, bytes: start + moved.size * LINE_BYTES };
}
