// A condition as a tree over the places that it read. It is worked out again from values alone, so nothing of the
// program's runs a second time.
import type { Site } from "../abi.js";
import { type BinaryOperator, type UnaryOperator, Use } from "./abi.js";
import { present } from "./causes.js";
import { ABSENT, type Place, type Places, UNKNOWN, clock, isObject } from "./places.js";

/** What a place holds at some moment. */
export type State = (read: Read) => unknown;

export interface Term {
  /** May be `UNKNOWN`. */
  valueIn(state: State): unknown;
  collect(reads: Read[]): void;
}

export class Read implements Term {
  readonly time = clock.time;
  readonly segment = present.segment;
  /** The statement that the task was in, once the read is in its log. */
  statement: Site = 0;

  constructor(readonly table: Places, readonly object: object, readonly key: unknown, readonly value: unknown, readonly site: Site, readonly use = Use.Plain) {}

  get place(): Place | undefined {
    return this.table.find(this.object, this.key);
  }

  isOf(table: Places, object: object, key: unknown): boolean {
    return this.object === object && this.key === key && this.table === table;
  }

  valueIn(state: State): unknown {
    const value = state(this);
    return value === ABSENT ? undefined : value;
  }

  collect(reads: Read[]): void {
    reads.push(this);
  }
}

/** A function of one place, such as whether it is there. */
export class Query implements Term {
  constructor(private readonly read: Read, private readonly answer: (value: unknown) => unknown) {}

  valueIn(state: State): unknown {
    const value = state(this.read);
    return value === UNKNOWN ? UNKNOWN : this.answer(value);
  }

  collect(reads: Read[]): void {
    reads.push(this.read);
  }
}

export const isPresent = (value: unknown): boolean => value !== ABSENT;

const isNullish = (value: unknown): boolean => value === null || value === undefined;
/** Converting it runs no code. */
const isSimple = (value: unknown): boolean => !isObject(value) && typeof value !== "symbol";

export class Unary implements Term {
  constructor(private readonly operator: UnaryOperator, private readonly operand: Term) {}

  valueIn(state: State): unknown {
    const value = this.operand.valueIn(state);
    if (value === UNKNOWN) return UNKNOWN;
    if (this.operator === "!") return !value;
    if (this.operator === "typeof") return typeof value;
    return !isSimple(value) ? UNKNOWN : this.operator === "-" ? -(value as number) : Number(value);
  }

  collect(reads: Read[]): void {
    this.operand.collect(reads);
  }
}

/** Whether a value is of some class. To ask that of another object could run the program's code. */
export class Classification implements Term {
  constructor(private readonly operand: Term, private readonly value: unknown, private readonly result: unknown) {}

  valueIn(state: State): unknown {
    const value = this.operand.valueIn(state);
    return value === this.value ? this.result : isNullish(value) ? false : UNKNOWN;
  }

  collect(reads: Read[]): void {
    this.operand.collect(reads);
  }
}

const SKIPS_RIGHT: Partial<Record<BinaryOperator, (left: unknown) => boolean>> = {
  "&&": (left) => !left,
  "||": (left) => Boolean(left),
  "??": (left) => !isNullish(left),
  "?.": isNullish,
};

/** For `?.`, the right side is the member of the left. */
export class Binary implements Term {
  constructor(
    private readonly operator: BinaryOperator,
    private readonly left: Term | undefined,
    private readonly leftValue: unknown,
    private readonly right: Term | undefined,
    private readonly rightValue: unknown,
  ) {
    // Rewritten code hands over whatever its variables last held.
    if (SKIPS_RIGHT[operator]?.(leftValue)) [this.right, this.rightValue] = [undefined, UNKNOWN];
  }

  valueIn(state: State): unknown {
    const { operator } = this;
    const left = this.left === undefined ? this.leftValue : this.left.valueIn(state);
    if (left === UNKNOWN) return UNKNOWN;
    const right = this.right === undefined ? this.rightValue : this.right.valueIn(state);
    const skipsRight = SKIPS_RIGHT[operator];
    if (operator === "?.") return isNullish(left) ? undefined : left === this.leftValue ? right : UNKNOWN;
    if (skipsRight !== undefined) return skipsRight(left) ? left : right;
    return right === UNKNOWN ? UNKNOWN : apply(operator, left, right);
  }

  collect(reads: Read[]): void {
    this.left?.collect(reads);
    this.right?.collect(reads);
  }
}

function apply(operator: BinaryOperator, left: unknown, right: unknown): unknown {
  if (operator === "===" || operator === "!==") return (left === right) === (operator === "===");
  const areSimple = isSimple(left) && isSimple(right);
  if (operator === "==" || operator === "!=") {
    const needsNoConversion = areSimple || isNullish(left) || isNullish(right) || (isObject(left) && isObject(right));
    return needsNoConversion ? (left == right) === (operator === "==") : UNKNOWN;
  }
  try {
    return areSimple ? calculate(operator, left as number, right as number) : UNKNOWN;
  } catch {
    // A bigint has met a number, or zero.
    return UNKNOWN;
  }
}

function calculate(operator: BinaryOperator, a: number, b: number): unknown {
  switch (operator) {
    case "<": return a < b;
    case "<=": return a <= b;
    case ">": return a > b;
    case ">=": return a >= b;
    case "+": return a + b;
    case "-": return a - b;
    case "*": return a * b;
    case "/": return a / b;
    case "%": return a % b;
    default: return a & b;
  }
}
