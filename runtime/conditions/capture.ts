// Turns the operands that rewritten code hands over into an expression.
import type { Site } from "../abi.js";
import { fieldChecks } from "../intercept/fields.js";
import { run } from "../run.js";
import { Branches, type Capture, type Dependence, type Term } from "./abi.js";
import type { Boundaries } from "./boundaries.js";
import type { Confirmer } from "./confirmer.js";
import { Constant, type Expression, Kept, buildExpression } from "./expression.js";
import { nextMoment } from "./ledger.js";
import { UNKNOWN } from "./operators.js";
import { type Reading, readElement, readField } from "./reading.js";

/** What a function has last returned. It passes through callers that return it in turn, such as `withLock`. */
let offered: Kept | undefined;

export class OperandCapture implements Capture {
  private readonly operands: (Expression | undefined)[] = [];
  private readonly began = nextMoment();
  private readonly readsBefore: number;

  constructor(private readonly confirmer: Confirmer, private readonly boundaries: Boundaries | undefined) {
    this.readsBefore = boundaries?.log.reads ?? 0;
    confirmer.lastRegionRead = undefined;
  }

  constant(operand: number, value: unknown): void {
    this.operands[operand] = new Constant(value);
  }

  read(operand: number, value: unknown, object: unknown, key: unknown, site: Site): void {
    const reading = readElement(object, key, value, site) ?? this.fieldJustRead(object, key, value, site);
    if (reading !== undefined) this.boundaries?.locate(reading, this.readsBefore);
    // A name may be that of a getter.
    if (reading === undefined && typeof key === "string") this.result(operand, value);
    else this.operands[operand] = reading ?? new Constant(value);
  }

  skippedConstant(operand: number, value: unknown): void {
    this.operands[operand] ??= new Constant(value);
  }

  skippedRead(operand: number, array: unknown, index: unknown, site: Site): void {
    if (this.operands[operand] !== undefined) return;
    const reading = (this.operands[operand] = readElement(array, index, UNKNOWN, site));
    if (reading !== undefined) reading.recorded = this.boundaries?.log.unread();
  }

  variable(operand: number, value: unknown, term: Term | null): void {
    // A variable that has been changed in some other way no longer stands for the read.
    this.operands[operand] = term instanceof Kept && Object.is(term.value, value) ? term : new Constant(value);
  }

  result(operand: number, value: unknown): void {
    this.variable(operand, value, offered !== undefined && offered.moment > this.began ? offered : null);
    offered = undefined;
  }

  assign(plan: string, value: unknown): Kept | null {
    const expression = buildExpression(plan, this.operands);
    return expression === undefined ? null : new Kept(expression, value, nextMoment());
  }

  offer(plan: string, value: unknown): void {
    offered = this.assign(plan, value) ?? undefined;
  }

  test(plan: string, value: unknown, branches: Branches, site: Site): Dependence | undefined {
    if ((branches & (value ? Branches.Then : Branches.Else)) === 0) return undefined;
    const expression = buildExpression(plan, this.operands);
    const staysInLoop = (branches & (value ? Branches.ElseLeavesLoop : Branches.ThenLeavesLoop)) !== 0;
    if (expression === undefined) return undefined;
    const isConfirmed = run.options.ifConditions && (branches & Branches.OnlyRecorded) === 0;
    const watch = isConfirmed ? this.confirmer.watch(expression, Boolean(value), staysInLoop, site) : undefined;
    return this.boundaries?.open(expression, (branches & (value ? Branches.ThenGoesOn : Branches.ElseGoesOn)) !== 0, site, watch) ?? watch;
  }

  /** A shared object's own properties are its fields. Its getters are the program's, and may read anything. */
  private fieldJustRead(object: unknown, key: unknown, value: unknown, site: Site): Reading | undefined {
    const { lastRegionRead: region, lastByteRead: start } = this.confirmer;
    this.confirmer.lastRegionRead = undefined;
    if (region === undefined || fieldChecks(object) === undefined || (typeof key !== "string" && typeof key !== "number")) return undefined;
    const reading = key !== "length" && Object.hasOwn(object as object, key) ? readField(region, start, value, site) : undefined;
    // An object that is still local reads no slot, and the last one was then some other field's.
    return reading !== undefined && Object.is(reading.peek(), value) ? reading : undefined;
  }
}
