// JavaScript's operators, applied only where they can run none of the program's code.
import type { Operator } from "./abi.js";

/** The value of an operand that was never computed, or of an operation that cannot safely be. */
export const UNKNOWN = Symbol("unknown");

type Strict = Exclude<Operator, "&&" | "||" | "??" | "?:">;

/** The operands are any primitives. They are typed as numbers so that the compiler accepts each operator. */
const OPERATIONS: Record<Strict, (...operands: number[]) => unknown> = {
  "u!": (a) => !a,
  "u-": (a) => -a,
  "u+": (a) => +a,
  "u~": (a) => ~a,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  Number,
  BigInt,
  Boolean,
  "Math.abs": Math.abs,
  "Math.min": Math.min,
  "Math.max": Math.max,
  "Math.floor": Math.floor,
  "Math.ceil": Math.ceil,
  "Math.trunc": Math.trunc,
};

const isObject = (value: unknown): boolean => (typeof value === "object" && value !== null) || typeof value === "function";
const isNullish = (value: unknown): boolean => value === null || value === undefined;

function convertsObject(operator: Strict, values: unknown[]): boolean {
  if (operator === "===" || operator === "!==" || operator === "u!" || operator === "Boolean") return false;
  return values.some(isObject) && !((operator === "==" || operator === "!=") && values.some(isNullish));
}

export function applyOperator(operator: Operator, values: unknown[]): unknown {
  const [first, second, third] = values;
  switch (operator) {
    // Either side of these two can settle the truth alone.
    case "&&":
      return first === UNKNOWN ? second && UNKNOWN : first && second;
    case "||":
      return first === UNKNOWN ? second || UNKNOWN : first || second;
    case "??":
      return first ?? second;
    case "?:":
      return first === UNKNOWN ? UNKNOWN : first ? second : third;
  }
  if (values.includes(UNKNOWN) || convertsObject(operator, values)) return UNKNOWN;
  try {
    return OPERATIONS[operator](...(values as number[]));
  } catch {
    // Such as a BigInt that has become a zero divisor.
    return UNKNOWN;
  }
}
