// An expression as a tree over readings and captured values, which can be computed again without the program.
import type { Operator, Plan, Term } from "./abi.js";
import { UNKNOWN, applyOperator } from "./operators.js";
import { Reading } from "./reading.js";

/** A variable that a loop keeps adding to would grow without end. */
const MAX_SIZE = 96;

export class Constant {
  constructor(readonly value: unknown) {}
}

class Operation {
  constructor(readonly operator: Operator, readonly operands: Expression[]) {}
}

/** An expression whose value has been kept in a variable or returned. */
export class Kept implements Term {
  constructor(readonly expression: Expression, readonly value: unknown, readonly moment: number) {}
}

export type Expression = Constant | Reading | Operation | Kept;

const NOT_COMPUTED = new Constant(UNKNOWN);

const plans = new Map<string, Plan>();

/** Nothing if the expression reads no shared memory, or is too large. */
export function buildExpression(text: string, operands: (Expression | undefined)[]): Expression | undefined {
  if (operands.every((operand) => operand === undefined || operand instanceof Constant)) return undefined;
  if (!plans.has(text)) plans.set(text, JSON.parse(text) as Plan);
  const build = (plan: Plan): Expression => (typeof plan === "number" ? (operands[plan] ?? NOT_COMPUTED) : new Operation(plan[0], (plan.slice(1) as Plan[]).map(build)));
  const expression = build(plans.get(text)!);
  return sizeOf(expression) <= MAX_SIZE ? expression : undefined;
}

function sizeOf(expression: Expression): number {
  if (expression instanceof Kept) return 1 + sizeOf(expression.expression);
  return expression instanceof Operation ? expression.operands.reduce((size, operand) => size + sizeOf(operand), 1) : 1;
}

export function evaluate(expression: Expression, valueOf: (reading: Reading) => unknown): unknown {
  if (expression instanceof Constant) return expression.value;
  if (expression instanceof Reading) return valueOf(expression);
  if (expression instanceof Kept) return evaluate(expression.expression, valueOf);
  return applyOperator(expression.operator, expression.operands.map((operand) => evaluate(operand, valueOf)));
}

/** With `direct`, only those that the expression made itself. */
export function readingsOf(expression: Expression, direct = false, found: Reading[] = []): Reading[] {
  if (expression instanceof Reading) found.push(expression);
  else if (expression instanceof Operation) for (const operand of expression.operands) readingsOf(operand, direct, found);
  else if (expression instanceof Kept && !direct) readingsOf(expression.expression, direct, found);
  return found;
}

const DISTANCES: Operator[] = ["-", "<", "<=", ">", ">="];

/** Whether the expression subtracts one of two readings from the other, or asks which is greater. */
export function measuresBetween(expression: Expression, a: Reading, b: Reading): boolean {
  if (expression instanceof Kept) return measuresBetween(expression.expression, a, b);
  if (!(expression instanceof Operation)) return false;
  const { operator, operands } = expression;
  if (operands.some((operand) => measuresBetween(operand, a, b))) return true;
  if (!DISTANCES.includes(operator)) return false;
  const [left, right] = operands.map((operand) => readingsOf(operand));
  return (left.includes(a) && right.includes(b)) || (left.includes(b) && right.includes(a));
}

const isJust = (expression: Expression, reading: Reading): boolean => expression === reading || (expression instanceof Kept && isJust(expression.expression, reading));

/** Whether the expression can have this truth for only one value of `reading`. */
export function fixesValue(expression: Expression, truth: boolean, reading: Reading): boolean {
  if (expression instanceof Kept) return fixesValue(expression.expression, truth, reading);
  if (!(expression instanceof Operation)) return expression === reading && !truth;
  const { operator, operands } = expression;
  if (operator === "u!") return fixesValue(operands[0], !truth, reading);
  if (operator === (truth ? "&&" : "||")) return operands.some((operand) => fixesValue(operand, truth, reading));
  return (truth ? ["===", "=="] : ["!==", "!="]).includes(operator) && operands.some((operand) => isJust(operand, reading));
}
