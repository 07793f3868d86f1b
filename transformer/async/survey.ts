// What the pass needs to know of a file before it edits: which functions are tasks, and which values decide branches.
import type * as t from "@babel/types";
import { BINARY_OPERATORS, UNARY_OPERATORS } from "../../runtime/async/abi.js";
import type { Binding, Scopes } from "../analyze/scopes.js";
import { isAnonymousDefinition, isCall, isFunction, isMember, isNamed, propertyName } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";

/** A variable, or the name of a member of whatever object. */
export type Name = Binding | string | undefined;

const COMPARISONS = new Set(["===", "!==", "==", "!=", "<", "<=", ">", ">=", "instanceof"]);

export const isTracedUnary = (node: t.Node): node is t.UnaryExpression => node.type === "UnaryExpression" && UNARY_OPERATORS.some((operator) => operator === node.operator);

export const isTracedBinary = (node: t.Node): node is t.BinaryExpression | t.LogicalExpression =>
  (node.type === "BinaryExpression" || node.type === "LogicalExpression") && BINARY_OPERATORS.some((operator) => operator === node.operator);

export const isStaticCall = (node: t.Node, holder: string, method: string): node is t.CallExpression =>
  node.type === "CallExpression" && isMember(node.callee) && isNamed(node.callee.object, holder) && propertyName(node.callee) === method
  && node.arguments.every((value) => value.type !== "SpreadElement" && !isAnonymousDefinition(value));

/** The `x` of `x instanceof C` or `Array.isArray(x)`. */
export function classifiedBy(node: t.Node): t.Node | undefined {
  if (node.type === "BinaryExpression") return node.operator === "instanceof" ? node.left : undefined;
  return isStaticCall(node, "Array", "isArray") ? node.arguments[0] : undefined;
}

/** The object and the key of `key in object` or `Object.hasOwn(object, key)`. */
export function probedBy(node: t.Node): [object: t.Node, key: t.Node] | undefined {
  if (node.type === "BinaryExpression") return node.operator === "in" && node.left.type !== "PrivateName" ? [node.right, node.left] : undefined;
  return isStaticCall(node, "Object", "hasOwn") && node.arguments.length === 2 ? [node.arguments[0], node.arguments[1]] : undefined;
}

export const isEmptyRecord = (node: t.Node): boolean => node.type === "ObjectExpression" && node.properties.length === 0;

export class Survey {
  readonly bodies = new Map<t.Node, Path>();
  /** Async functions, and the program if it awaits. */
  readonly tasks = new Set<t.Node>();
  /** The nodes that have a suspension, or a call, in them and in the same function. */
  readonly suspending = new Set<t.Node>();
  readonly calling = new Set<t.Node>();
  /** The expressions whose values go towards a branch, and the variables that they pass through. */
  readonly tested = new Set<t.Node>();
  readonly testedBindings = new Set<Binding>();
  readonly testedNames = new Set<string | undefined>();
  /** The names and the variables that are assigned outright, and those that are assigned `{}`. */
  private readonly overwritten = new Set<Name>();
  private readonly emptied = new Set<Name>();
  /** Those of the objects whose members are assigned. */
  private readonly edited = new Set<Name>();

  constructor(paths: readonly Path[], private readonly scopes: Scopes) {
    const unfit = new Set<t.Node>();
    const values = new Map<Binding | undefined, t.Node[]>();
    const assign = (target: t.Node, value: t.Node | null | undefined): void => {
      const binding = scopes.bindingOf(target);
      if (binding && value) values.set(binding, [...(values.get(binding) ?? []).slice(-8), value]);
    };
    for (const path of paths) {
      const { node, owner } = path;
      if (path.key === "body" && isFunction(path.parent.node)) this.bodies.set(path.parent.node, path);
      if (isFunction(node) && (node.async || isLoweredAsync(path)) && this.canBeWrapped(node)) this.tasks.add(node);
      if (isCall(node) || node.type === "NewExpression") markOutwards(path, this.calling);
      if (node.type === "AwaitExpression" || node.type === "YieldExpression" || (node.type === "ForOfStatement" && node.await)) {
        markOutwards(path, this.suspending);
        if (owner.node.type === "Program") this.tasks.add(owner.node);
      }
      // It suspends where no call can be put.
      if (node.type === "VariableDeclaration" && node.kind === "await using") unfit.add(owner.node);
      if (node.type === "VariableDeclarator") assign(node.id, node.init);
      if (isMember(node) && nameOf(node) === "clear") this.overwritten.add("length");
      if (isStaticCall(node, "Object", "assign") && node.arguments.length > 0) this.edited.add(this.holderName(node.arguments[0]));
      if (node.type !== "AssignmentExpression" || node.operator !== "=") continue;
      assign(node.left, node.right);
      this.overwritten.add(nameOrBinding(this.scopes, node.left));
      if (isMember(node.left)) this.edited.add(this.holderName(node.left.object));
      if (isEmptyRecord(node.right)) this.emptied.add(nameOrBinding(this.scopes, node.left));
    }
    for (const node of unfit) this.tasks.delete(node);
    this.markTests(paths.filter(decides).map(({ node }) => node), values);
  }

  /** For a call of a method, it is the size of the collection that counts. */
  isOverwritten(node: t.Node): boolean {
    return this.overwritten.has(isCall(node) ? "length" : nameOrBinding(this.scopes, node));
  }

  isEmptied(node: t.Node): boolean {
    const name = nameOrBinding(this.scopes, node);
    return name !== undefined && this.emptied.has(name);
  }

  isEdited(node: t.Node): boolean {
    const name = this.holderName(node);
    return name !== undefined && this.edited.has(name);
  }

  private holderName(node: t.Node): Name {
    return node.type === "ThisExpression" ? "this" : nameOrBinding(this.scopes, node);
  }

  private markTests(pending: t.Node[], values: Map<Binding | undefined, t.Node[]>): void {
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (this.tested.has(node)) continue;
      this.tested.add(node);
      const binding = this.scopes.bindingOf(node);
      if (isTracedUnary(node)) pending.push(node.argument);
      else if (classifiedBy(node)) pending.push(classifiedBy(node)!);
      else if (isTracedBinary(node)) pending.push(node.left, node.right);
      else if (node.type === "AssignmentExpression" && node.operator === "=") pending.push(node.right);
      else if (isMember(node)) this.testedNames.add(nameOf(node));
      else if (binding && !this.testedBindings.has(binding)) {
        this.testedBindings.add(binding);
        pending.push(...(values.get(binding) ?? []));
      }
    }
  }

  /** In a `try` block, a function's declaration would clash with a `var`, a parameter or its own twin. */
  canBeWrapped({ body }: t.Function): boolean {
    if (body.type !== "BlockStatement") return true;
    const isRedeclared = (statement: t.Node): boolean => statement.type === "FunctionDeclaration" && this.scopes.bindingOf(statement.id!)?.writes.length !== 1;
    return body.body.length > 0 && !body.body.some((statement) => isRedeclared(statement) || (statement.type === "LabeledStatement" && statement.body.type === "FunctionDeclaration"));
  }
}

export const nameOf = (member: t.MemberExpression | t.OptionalMemberExpression): string | undefined =>
  member.property.type === "PrivateName" ? `#${member.property.id.name}` : propertyName(member);

export const nameOrBinding = (scopes: Scopes, node: t.Node): Name => (isMember(node) ? nameOf(node) : scopes.bindingOf(node));

function markOutwards(from: Path, marked: Set<t.Node>): void {
  for (let path = from; path !== from.owner && !marked.has(path.node); path = path.parent) marked.add(path.node);
}

/** The generator that a compiler makes of an async function for an old target. */
function isLoweredAsync({ node, parent: { node: call } }: Path): boolean {
  if (node.type !== "FunctionExpression" || !node.generator || call.type !== "CallExpression") return false;
  const callee = call.callee.type === "SequenceExpression" ? call.callee.expressions.at(-1)! : call.callee;
  return ["__awaiter", "__async", "_asyncToGenerator"].some((name) => isNamed(callee, name) || (isMember(callee) && propertyName(callee) === name));
}

/** `Math.max(x, y)` compares, but `Math.max(x, 0)` only clamps. */
function picksExtreme({ callee, arguments: values }: t.CallExpression): boolean {
  return isMember(callee) && isNamed(callee.object, "Math") && /^(max|min)$/.test(propertyName(callee) ?? "") && values.every(({ type }) => type !== "NumericLiteral");
}

function decides({ key, parent: { node: outer } }: Path): boolean {
  if (key === "arguments") return outer.type === "CallExpression" && picksExtreme(outer);
  if (key === "test" || key === "discriminant") return true;
  if (outer.type === "LogicalExpression") return key === "left";
  if (outer.type === "BinaryExpression") return COMPARISONS.has(outer.operator);
  if (outer.type === "UnaryExpression") return outer.operator === "!" || outer.operator === "typeof";
  return (isMember(outer) || isCall(outer)) && outer.optional === true && (key === "object" || key === "callee");
}
