// Which statements of a function need the values that others have read, through variables, members and branches.
// It ignores their order, so it errs towards a need, which keeps a finding.
import type * as t from "@babel/types";
import { MUTATORS } from "../../runtime/async/abi.js";
import { type Binding, type Scopes, isTarget } from "../analyze/scopes.js";
import { isCall, isFunction, isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { nameOf } from "./survey.js";

const BRANCHES = /^(If|Switch|While|DoWhile|For|ForIn|ForOf)Statement$/;
const EXITS = /^(Return|Throw|Break|Continue)Statement$/;
const HEADS = new Set(["test", "discriminant", "init", "update", "right"]);

/** A statement, the choice that a branch makes, or a variable. */
export class Vertex {
  /** Those whose values it uses. */
  readonly inputs: Vertex[] = [];

  /** `conditions` decide whether it runs. */
  constructor(readonly conditions: Vertex[] = []) {}

  get needs(): Vertex[] {
    return [...this.inputs, ...this.conditions];
  }
}

export function closure(start: Vertex, edges: "inputs" | "needs"): Set<Vertex> {
  const found = new Set([start]);
  for (const vertex of found) for (const next of vertex[edges]) found.add(next);
  return found;
}

/** A binding, the name of a member of whatever object, or `ID.*` for all the members of one. */
type Name = Binding | string;

/** The graph of one function. */
export class Flow {
  /** The expression of each statement. A declarator and each part of a loop's head count as statements. */
  readonly statements = new Map<Path, Vertex>();
  readonly awaits: Path<t.AwaitExpression>[] = [];
  /** What the function hands to its caller. */
  readonly result = new Vertex();
  /** The branches that have a `throw` directly in them. */
  readonly guard = new Vertex();
  /** The branches that could have left before the statement now being added. */
  exits = new Vertex();
  private readonly names = new Map<Name, Vertex>();
  private neededByResult: Set<Vertex> | undefined;
  private guarding: Set<Vertex> | undefined;

  /** `outer` is the statement that has this function in it. */
  constructor(readonly outer: Position | undefined) {}

  named(name: Name): Vertex {
    if (!this.names.has(name)) this.names.set(name, new Vertex());
    return this.names.get(name)!;
  }

  reachesResult(vertex: Vertex): boolean {
    return (this.neededByResult ??= closure(this.result, "needs")).has(vertex);
  }

  decidesThrow(vertex: Vertex): boolean {
    return (this.guarding ??= closure(this.guard, "inputs")).has(vertex);
  }
}

interface Position {
  flow: Flow;
  vertex: Vertex;
}

export class Flows {
  private readonly flows = new Map<t.Node, Flow>();
  private readonly positions = new Map<t.Node, Position>();
  /** Variables that start as a new array, record, map or set, which a call may fill. */
  private readonly containers = new Set<Binding | undefined>();

  constructor(paths: readonly Path[], private readonly scopes: Scopes) {
    for (const path of paths) {
      const position = this.place(path);
      this.positions.set(path.node, position);
      if (path.node.type === "Identifier" || isMember(path.node)) this.connect(path, position);
      if (path.node.type === "Identifier" || path.node.type === "ThisExpression") this.connectHolder(path, position);
    }
  }

  of({ owner }: Path): Flow {
    if (!this.flows.has(owner.node)) this.flows.set(owner.node, new Flow(this.positions.get(owner.node)));
    return this.flows.get(owner.node)!;
  }

  positionOf({ node }: Path): Position {
    return this.positions.get(node)!;
  }

  private place(path: Path): Position {
    const { node, key, parent } = path;
    const flow = this.of(path);
    const inherited = this.positions.get(parent.node);
    const around = inherited?.flow === flow ? inherited : { flow, vertex: new Vertex() };
    const isHead = BRANCHES.test(parent.node.type) && HEADS.has(key) && node.type !== "VariableDeclaration";
    const isResult = /^(Return|Throw)Statement$/.test(parent.node.type) || (key === "body" && isFunction(parent.node) && node.type !== "BlockStatement");
    const isStatement = isHead || isResult || parent.node.type === "ExpressionStatement" || node.type === "VariableDeclarator";

    if (node.type === "AwaitExpression") flow.awaits.push(path as Path<t.AwaitExpression>);
    if (node.type === "YieldExpression") flow.result.inputs.push(around.vertex);
    if (EXITS.test(node.type)) flow.exits = new Vertex([flow.exits, around.vertex]);
    if (node.type === "ThrowStatement") flow.guard.inputs.push(around.vertex);
    if (node.type === "VariableDeclarator" && this.isContainer(node.init)) this.containers.add(this.scopes.bindingOf(node.id));
    if (!isStatement && !BRANCHES.test(node.type) && node.type !== "FunctionDeclaration") return around;

    const vertex = new Vertex([flow.exits, around.vertex]);
    if (isStatement) flow.statements.set(path, vertex);
    if (isHead) around.vertex.inputs.push(vertex);
    if (isResult) flow.result.inputs.push(vertex);
    const declared = node.type === "FunctionDeclaration" && node.id && this.scopes.bindingOf(node.id);
    if (declared) flow.named(declared).inputs.push(vertex);
    return { flow, vertex };
  }

  private connect(path: Path, position: Position): void {
    const { node, parent: { node: outer } } = path;
    const name = isMember(node) ? nameOf(node) : this.scopes.bindingOf(node);
    if (name === undefined) return;
    const isAssigned = isTarget(path) || path.key === "id";
    const isOverwritten = isAssigned && outer.type !== "UpdateExpression" && (outer.type !== "AssignmentExpression" || outer.operator === "=");
    const isFilled = typeof name !== "string" && this.fills(path, name);
    for (let at: Position | undefined = position; at !== undefined; at = at.flow.outer) {
      const variable = at.flow.named(name);
      if (!isOverwritten) at.vertex.inputs.push(variable);
      if (isAssigned || isFilled) variable.inputs.push(at.vertex);
    }
  }

  /** After `job.total = x`, both `save(job)` and `job.save()` may use `x`. */
  private connectHolder({ node, key, parent }: Path, { flow, vertex }: Position): void {
    const isObject = key === "object" && isMember(parent.node);
    const name = node.type === "ThisExpression" ? "this" : this.scopes.bindingOf(node)?.id;
    if (name === undefined) return;
    if (isObject && isTarget(parent)) flow.named(`${name}.*`).inputs.push(vertex);
    else if (key === "arguments" || (isObject && parent.key === "callee")) vertex.inputs.push(flow.named(`${name}.*`));
  }

  /** Whether this mention of a variable may put something into the object that it names. */
  private fills({ key, parent }: Path, binding: Binding): boolean {
    const isLocal = this.containers.has(binding) && binding.owner.node.type !== "Program";
    if (key === "arguments") return isLocal && isCall(parent.node);
    if (key !== "object" || !isMember(parent.node)) return false;
    if (parent.key === "callee") return isLocal && MUTATORS.includes(nameOf(parent.node)!);
    return isLocal && isTarget(parent);
  }

  private isContainer(node: t.Node | null | undefined): boolean {
    return node?.type === "ArrayExpression" || node?.type === "ObjectExpression" || (node?.type === "NewExpression" && /^(Map|Set)$/.test(this.scopes.globalName(node.callee) ?? ""));
  }
}
