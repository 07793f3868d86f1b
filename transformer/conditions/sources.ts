// Which expressions may carry a value from shared memory. The runtime looks at the values, so a wrong guess costs only time.
import type * as t from "@babel/types";
import type { Operator } from "../../runtime/conditions/abi.js";
import type { Binding } from "../analyze/scopes.js";
import { isFunction } from "../analyze/syntax.js";
import { type Path, isInStatementList } from "../analyze/tree.js";
import { operationOf } from "./operators.js";
import { type Outline, lastName } from "./outline.js";

/** An expression, cut down to the parts that may come from shared memory. */
export type Shape = { path: Path } & (
  | { kind: "operation"; operator: Operator; operands: Shape[] }
  | { kind: "read"; object: t.Node; key: t.Node | string; isAtomic: boolean }
  | { kind: "variable"; binding: Binding }
  /** A call or a getter. It is `foreign` if nothing in this file says that it reads shared memory. */
  | { kind: "result"; foreign: boolean }
  | { kind: "constant" }
);

/** Of operators, variables and returns together. It also bounds the recursion. */
const MAX_DEPTH = 40;

export const leavesOf = (shape: Shape): Shape[] => (shape.kind === "operation" ? shape.operands.flatMap(leavesOf) : [shape]);

export class Sources {
  private readonly shapes = new Map<Path, Shape | undefined>();
  private readonly offering = new Map<Path, Shape[]>();
  private readonly offeringNames = new Map<string, boolean>();
  private readonly assignments = new Map<Binding, Shape[]>();
  private depth = 0;

  constructor(private readonly outline: Outline) {}

  /** Nothing if no part of it may come from shared memory. */
  shapeOf(path: Path): Shape | undefined {
    if (this.shapes.has(path) || this.depth === MAX_DEPTH) return this.shapes.get(path);
    this.shapes.set(path, undefined);
    this.depth++;
    const shape = this.outline.isEditable(path) ? this.describe(path) : undefined;
    this.depth--;
    this.shapes.set(path, shape);
    return shape;
  }

  /** The values from shared memory that a variable is given. */
  assignmentsTo(binding: Binding): Shape[] {
    if (!this.assignments.has(binding)) {
      this.assignments.set(binding, []);
      this.assignments.set(binding, (this.outline.assigned.get(binding) ?? []).flatMap((path) => this.shapeOf(path) ?? []));
    }
    return this.assignments.get(binding)!;
  }

  declarationOf(binding: Binding): Path<t.VariableDeclaration> {
    return this.outline.declarations.get(binding)!;
  }

  /** The number that a constant is declared with. */
  numberIn(binding: Binding | undefined): number | undefined {
    const value = binding?.isConst ? this.outline.assigned.get(binding)?.[0].node : undefined;
    return value?.type === "NumericLiteral" ? value.value : undefined;
  }

  /** What the file's functions return from shared memory. The result of a bare call is offered already. */
  offers(): Shape[] {
    return [...this.outline.returns.keys()].flatMap((owner) => this.offersOf(owner)).filter(({ kind }) => kind !== "result");
  }

  /**
   * Whether another thread could change what a test has read, by the offset `end`, without that being a data race. Leaving
   * the other tests alone lets their loops be swept.
   */
  canTurnUnseen(test: Shape, end: number, seen = new Set<Binding>()): boolean {
    return leavesOf(test).some((leaf) => {
      if (leaf.kind === "read") return leaf.isAtomic || this.outline.maySynchronize(leaf.path.node.end!, end);
      if (leaf.kind !== "variable") return leaf.kind === "result";
      if (seen.has(leaf.binding)) return false;
      seen.add(leaf.binding);
      return this.assignmentsTo(leaf.binding).some((shape) => this.canTurnUnseen(shape, end, seen));
    });
  }

  private describe(path: Path): Shape | undefined {
    const { node } = path;
    const { outline } = this;
    const operation = operationOf(node, outline.scopes);
    if (operation) {
      const operands = operation[1].map((operand) => outline.pathOf(operand)).map((operand): Shape => this.shapeOf(operand) ?? { kind: "constant", path: operand });
      return operands.some(({ kind }) => kind !== "constant") ? { kind: "operation", path, operator: operation[0], operands } : undefined;
    }
    switch (node.type) {
      case "Identifier":
        return this.describeVariable(path, node);
      case "AssignmentExpression":
        return node.operator === "=" ? this.describeVariable(path, node.left) : undefined;
      case "MemberExpression":
        return this.describeMember(path as Path<t.MemberExpression>);
      case "CallExpression":
        return this.describeCall(path as Path<t.CallExpression>);
      case "AwaitExpression": {
        const awaited = node.argument.type === "CallExpression" ? this.describeCall(outline.pathOf(node.argument) as Path<t.CallExpression>) : undefined;
        return awaited?.kind === "result" && !awaited.foreign ? { ...awaited, path } : undefined;
      }
      default:
        return undefined;
    }
  }

  /** A variable needs a companion that is declared beside it, and that is no property of the global object. */
  private describeVariable(path: Path, name: t.Node): Shape | undefined {
    const binding = this.outline.scopes.bindingOf(name);
    const declaration = binding && this.outline.declarations.get(binding);
    if (!declaration || !isInStatementList(declaration)) return undefined;
    // A callback may run under a lock straight away. To any other function, the variable is a setting that was read once.
    let { owner } = path;
    while (owner !== binding.owner && owner.key === "arguments") owner = owner.parent.owner;
    if (owner !== binding.owner) return undefined;
    if (declaration.node.kind === "var" && binding.open) return undefined;
    return this.assignmentsTo(binding).length > 0 ? { kind: "variable", path, binding } : undefined;
  }

  private describeMember(path: Path<t.MemberExpression>): Shape | undefined {
    const { node } = path;
    const name = lastName(node);
    // A field may be atomic.
    if (this.outline.mayBeShared(node)) return { kind: "read", path, object: node.object, key: node.computed ? node.property : name!, isAtomic: !node.computed };
    const isGetter = this.outline.functions.get(name ?? "")?.some(({ node: method }) => "kind" in method && method.kind === "get");
    return isGetter && this.isOffering(name!) ? { kind: "result", path, foreign: false } : undefined;
  }

  private describeCall(path: Path<t.CallExpression>): Shape | undefined {
    const { callee, arguments: args } = path.node;
    const { outline } = this;
    const name = lastName(callee);
    if (outline.atomics.isOperation(callee)) {
      const isLoad = /load/i.test(name ?? "") && args.length === 2 && args.every(({ type }) => type !== "SpreadElement");
      return isLoad ? { kind: "read", path, object: args[0], key: args[1], isAtomic: true } : undefined;
    }
    if (name === undefined || name === "eval" || outline.isPlainBuiltIn(path.node)) return undefined;
    const hasOfferingCallback = args.some((argument) => isFunction(argument) && this.offersOf(outline.pathOf(argument)).length > 0);
    if (hasOfferingCallback || this.isOffering(name)) return { kind: "result", path, foreign: false };
    return outline.functions.has(name) ? undefined : { kind: "result", path, foreign: true };
  }

  private isOffering(name: string): boolean {
    if (!this.offeringNames.has(name)) {
      this.offeringNames.set(name, false);
      this.offeringNames.set(name, (this.outline.functions.get(name) ?? []).some((owner) => this.offersOf(owner).length > 0));
    }
    return this.offeringNames.get(name)!;
  }

  /** A plain read is worth offering from a function that locks, or from a callback, which may be run under a lock. */
  private offersOf(owner: Path): Shape[] {
    if (!this.offering.has(owner)) {
      this.offering.set(owner, []);
      const { node, key, parent } = owner;
      const isLocked = (key === "arguments" && parent.node.type === "CallExpression" && !this.outline.isPlainBuiltIn(parent.node)) || this.outline.maySynchronize(node.start!, node.end!);
      const returned = (this.outline.returns.get(owner) ?? []).flatMap((path) => this.shapeOf(path) ?? []);
      this.offering.set(owner, returned.filter((shape) => this.hasOwnSource(shape, isLocked, new Set())));
    }
    return this.offering.get(owner)!;
  }

  private hasOwnSource(shape: Shape, isLocked: boolean, seen: Set<Binding>): boolean {
    return leavesOf(shape).some((leaf) => {
      if (leaf.kind === "read") return leaf.isAtomic || isLocked;
      if (leaf.kind !== "variable") return leaf.kind === "result" && !leaf.foreign;
      if (seen.has(leaf.binding)) return false;
      seen.add(leaf.binding);
      return this.assignmentsTo(leaf.binding).some((assigned) => this.hasOwnSource(assigned, isLocked, seen));
    });
  }
}
