// Works out the least and the greatest value of a plan's term. They are equal only if that is its value, and
// never where `<<` or `|` wraps around.
import { OPERATORS, type Term } from "../../loop-plan.js";
import { Linear, coefficients } from "./linear.js";

/** A term in postfix order: an instruction, then its operand. */
export interface Program {
  readonly code: Float64Array;
  /** The same term, if it is linear. */
  readonly linear: Linear | undefined;
}

const enum Instruction { Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRight, ShiftUnsigned, And, Or, Min, Max, Between, Steps, Inner, Constant, Value, Iteration, Unknown }

const INT_MAX = 2 ** 31 - 1;
const INT_MIN = -(2 ** 31);
/** Past this, arithmetic on numbers may round. */
const EXACT = 2 ** 52;

const { ceil, floor, max, min } = Math;

export function compile(term: Term): Program {
  // Bounds are whole numbers, so this changes nothing but lets the commonest count of trips be linear.
  if (Array.isArray(term) && term[0] === "steps" && term[2] === 1) return compile(term[1]);
  const postfix = (part: Term): number[] => {
    if (typeof part === "number") return [Instruction.Constant, part];
    if (part === null || part === "iteration") return [part === null ? Instruction.Unknown : Instruction.Iteration, 0];
    return part.length === 1 ? [Instruction.Value, part[0]] : [...postfix(part[1]), ...postfix(part[2]), OPERATORS.indexOf(part[0]), 0];
  };
  return { code: new Float64Array(postfix(term)), linear: Linear.of(term) };
}

/** A stack of low and high bounds. The result is at its bottom. */
export const bounds = new Float64Array(512);

/** Leaves the bounds over the sweep's iterations `first` to `last` in `bounds[0]` and `bounds[1]`. They may be infinite. */
export function evaluate({ code, linear }: Program, values: readonly unknown[], first: number, last: number): void {
  if (linear === undefined || linear.isNested || !linear.evaluate(values)) return interpret(code, values, first, last);
  const one = coefficients[0] + first * coefficients[1];
  const other = coefficients[0] + last * coefficients[1];
  bounds[0] = min(one, other);
  bounds[1] = max(one, other);
}

function interpret(program: Float64Array, values: readonly unknown[], first: number, last: number): void {
  let top = 0;
  for (let at = 0; at < program.length; at += 2) {
    const instruction = program[at] | 0;
    let low = -Infinity;
    let high = Infinity;
    if (instruction === Instruction.Value) {
      const value = values[program[at + 1] | 0];
      if (typeof value === "number") {
        low = floor(value);
        high = ceil(value);
      }
    } else if (instruction === Instruction.Constant) {
      low = high = program[at + 1];
    } else if (instruction === Instruction.Iteration) {
      low = first;
      high = last;
    } else if (instruction !== Instruction.Unknown) {
      top -= 4;
      if (instruction === Instruction.Add) {
        low = bounds[top] + bounds[top + 2];
        high = bounds[top + 1] + bounds[top + 3];
      } else if (instruction === Instruction.Subtract) {
        low = bounds[top] - bounds[top + 3];
        high = bounds[top + 1] - bounds[top + 2];
      } else if (instruction === Instruction.Multiply && bounds[top] === bounds[top + 1] && bounds[top + 2] === bounds[top + 3]) {
        low = high = bounds[top] * bounds[top + 2];
      } else {
        apply(instruction, top);
        low = bounds[top];
        high = bounds[top + 1];
      }
    }
    bounds[top++] = low >= -EXACT && low <= EXACT ? low : -Infinity;
    bounds[top++] = high >= -EXACT && high <= EXACT ? high : Infinity;
  }
}

function span(top: number, a: number, b: number, c = a, d = b): void {
  bounds[top] = min(a, b, c, d);
  bounds[top + 1] = max(a, b, c, d);
}

function apply(instruction: Instruction, top: number): void {
  const a = bounds[top];
  const b = bounds[top + 1];
  const c = bounds[top + 2];
  const d = bounds[top + 3];
  const arePoints = a === b && c === d;
  const isInt = a >= INT_MIN && b <= INT_MAX;
  const scale = c === d ? (1 << c) >>> 0 : NaN;
  switch (instruction) {
    case Instruction.Multiply:
      return span(top, a * c, a * d, b * c, b * d);
    case Instruction.Divide:
    case Instruction.Steps:
      if (c <= 0 && d >= 0) return span(top, NaN, NaN);
      span(top, a / c, a / d, b / c, b / d);
      return span(top, instruction === Instruction.Steps ? ceil(bounds[top]) : floor(bounds[top]), ceil(bounds[top + 1]));
    case Instruction.Remainder:
      // A negative key touches nothing, so that side of an unknown operand hardly matters.
      return arePoints ? span(top, a % c, a % c) : a >= 0 && b < c ? span(top, a, b) : span(top, 0, max(d, -c) - 1);
    case Instruction.ShiftLeft:
      return a * scale >= INT_MIN && b * scale <= INT_MAX ? span(top, a * scale, b * scale) : span(top, NaN, NaN);
    case Instruction.ShiftRight:
      return arePoints || (isInt && c === d) ? span(top, a >> c, b >> c) : span(top, NaN, NaN);
    case Instruction.ShiftUnsigned:
      return arePoints || (isInt && a >= 0 && c === d) ? span(top, a >>> c, b >>> c) : span(top, 0, floor((2 ** 32 - 1) / scale));
    case Instruction.And:
      if (arePoints) return span(top, a & c, a & c);
      if (c === d && (c & (c + 1)) === 0 && isInt && (a & ~c) === (b & ~c)) return span(top, a & c, b & c);
      return span(top, 0, min(a >= 0 && b <= INT_MAX ? b : Infinity, c >= 0 && d <= INT_MAX ? d : Infinity));
    case Instruction.Or:
      if (arePoints && isInt) return span(top, a | c, a | c);
      return isInt && (d === 0 || a >= 0) && c >= 0 ? span(top, a, b + d) : span(top, NaN, NaN);
    case Instruction.Inner:
      return span(top, 0, max(0, d - 1));
    case Instruction.Min:
      return span(top, min(a, c), min(b, d));
    case Instruction.Max:
      return span(top, max(a, c), max(b, d));
    default:
      return span(top, a, b, c, d);
  }
}
