// What code that is rewritten for `--if-conditions` or `--record` may call, and the data that it passes.
import type { Site } from "../abi.js";

export const UNARY_OPERATORS = ["!", "-", "+", "~"] as const;
export const BINARY_OPERATORS = ["===", "!==", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"] as const;
export const PURE_FUNCTIONS = ["Number", "BigInt", "Boolean", "Math.abs", "Math.min", "Math.max", "Math.floor", "Math.ceil", "Math.trunc"] as const;

/** A unary operator has `u` in front. */
export type Operator = `u${(typeof UNARY_OPERATORS)[number]}` | (typeof BINARY_OPERATORS)[number] | (typeof PURE_FUNCTIONS)[number] | "&&" | "||" | "??" | "?:";

/** The shape of an expression. A number stands for the operand that was captured under it. */
export type Plan = number | [Operator, ...Plan[]];

/** An expression over shared memory with the value that it had. Rewritten code only stores it. */
export interface Term {
  readonly value: unknown;
}

/** Flags: which outcomes of a test lead to code that depends on it. */
export const enum Branches {
  Then = 1,
  Else = 2,
  /** The outcome named leaves a loop, so the other may be that of a stop flag which is not yet set. */
  ThenLeavesLoop = 4,
  ElseLeavesLoop = 8,
  /** The other outcome exits early, so this one goes on past the `if`. */
  ThenGoesOn = 16,
  ElseGoesOn = 32,
  /** Only a data race could turn it, so it is captured just for the trace. */
  OnlyRecorded = 64,
}

/** What the code does with the value of a read, a call or a read-modify-write. */
export const enum Role {
  Used = "u",
  Tested = "t",
  Returned = "r",
  /** Printed, posted or dropped. */
  Shown = "s",
}

/**
 * The subject of a file's first site is this, followed by its roles other than `Used`, each with a space after it:
 * `t12:4` for the read at line 12 and column 4, from 0, and `t12` for the calls on line 12. So they reach every thread,
 * and no read needs code of its own.
 */
export const ROLES_HEADING = "roles ";

/** The time for which code depends on a test. */
export interface Dependence {
  /** Around an `await` or `yield`, during which the thread runs other code. */
  pause(): void;
  resume(): void;
  end(): void;
}

/** Collects the operands of one evaluation of an expression, each once it has its value. None of it runs the program's code. */
export interface Capture {
  constant(operand: number, value: unknown): void;
  /** `value` was just read from `object[key]`, plainly or by `Atomics.load`. */
  read(operand: number, value: unknown, object: unknown, key: unknown, site: Site): void;
  /** These two are for what a short circuit may have skipped. They do nothing if the operand has been captured. */
  skippedConstant(operand: number, value: unknown): void;
  skippedRead(operand: number, array: unknown, index: unknown, site: Site): void;
  /** `value` is that of a variable, to which `term` was once assigned. */
  variable(operand: number, value: unknown, term: Term | null): void;
  /** `value` came from a call or a getter, which may have passed it to `offer`. */
  result(operand: number, value: unknown): void;

  // One of these comes last. `plan` is a `Plan` as JSON, and `value` is that of the whole expression.
  assign(plan: string, value: unknown): Term | null;
  offer(plan: string, value: unknown): void;
  test(plan: string, value: unknown, branches: Branches, site: Site): Dependence | undefined;
}

export interface ConditionChecks {
  /** Nothing while the thread has no shared memory. */
  capture(): Capture | undefined;
}
