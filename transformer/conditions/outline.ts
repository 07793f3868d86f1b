// What the pass looks up in a file: its functions by name, its variables' assignments and uses, and where it may synchronize.
import type * as t from "@babel/types";
import { RUNTIME_GLOBAL } from "../../runtime/abi.js";
import { AtomicsAliases, touchesMemory } from "../analyze/built-ins.js";
import { isExportSyntax } from "../analyze/commonjs.js";
import { EscapeAnalysis } from "../analyze/escape/index.js";
import { mayBeIndex } from "../analyze/keys.js";
import { verdictOf } from "../analyze/reasons.js";
import { type Binding, type Scopes, isTarget } from "../analyze/scopes.js";
import { type Call, isCall, isFunction, isMember, isNamed, propertyName, staticKey } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import type { Format } from "../options.js";
import { countUpTo } from "../source.js";

/** Built-ins that neither wait for a thread nor return a test of shared memory, unless the file has a function of the name. */
const PLAIN_METHODS = new Set("charAt charCodeAt endsWith exec hasOwnProperty isArray match push startsWith test toLowerCase trim require".split(" "));
const PLAIN_GLOBALS = new Set("Array BigInt Boolean Date JSON Math Number Object Reflect String isFinite isNaN parseFloat parseInt".split(" "));

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The name that a callee or key ends in. */
export function lastName(node: t.Node): string | undefined {
  if (node.type === "SequenceExpression") return lastName(node.expressions.at(-1)!);
  if (node.type === "PrivateName") return `#${node.id.name}`;
  if (isMember(node)) return node.computed ? propertyName(node) : lastName(node.property);
  return staticKey(node, false);
}

function nameOfFunction({ node, parent: { node: outer } }: Path): string | undefined {
  if ("key" in node) return lastName(node.key);
  if (outer.type === "VariableDeclarator") return lastName(outer.id);
  if (outer.type === "AssignmentExpression") return lastName(outer.left);
  if ("key" in outer && "value" in outer && outer.value === node) return lastName(outer.key);
  return "id" in node && node.id ? lastName(node.id) : undefined;
}

export class Outline {
  readonly functions = new Map<string | undefined, Path[]>();
  /** For each function, the expressions that it returns. */
  readonly returns = new Map<Path, Path[]>();
  /** For each variable, the expressions that are assigned to it, and the places that read it. */
  readonly assigned = new Map<Binding, Path[]>();
  readonly uses = new Map<Binding, Path[]>();
  readonly declarations = new Map<Binding, Path<t.VariableDeclaration>>();
  /** Each `await`, `yield` and `for await`, by function. */
  readonly suspensions = new Map<Path, Path[]>();
  readonly atomics: AtomicsAliases;
  private readonly byNode = new Map<t.Node, Path>();
  /** Functions that came with their checks, as a worker's text does. */
  private readonly rewritten = new Set<Path>();
  private readonly synchronizations: number[];
  private escapes: EscapeAnalysis | undefined;

  constructor(readonly paths: readonly Path[], readonly scopes: Scopes, readonly format: Format, readonly nameFields: boolean, private readonly reexports: t.Statement[]) {
    this.atomics = new AtomicsAliases(paths, scopes);
    for (const path of paths) this.add(path);
    this.synchronizations = this.findSynchronizations();
  }

  pathOf(node: t.Node): Path {
    return this.byNode.get(node)!;
  }

  isEditable(path: Path): boolean {
    const { start, end } = path.node;
    if (this.rewritten.has(path.owner) || (this.format === "commonjs" && isExportSyntax(path))) return false;
    return !this.reexports.some((loop) => loop.start! <= start! && end! <= loop.end!);
  }

  /** Whether code that ends in `(from, to]` may order this thread with another. */
  maySynchronize(from: number, to: number): boolean {
    return countUpTo(this.synchronizations, to) > countUpTo(this.synchronizations, from);
  }

  /** Whether a member may be an element of shared memory or a field of a shared object. */
  mayBeShared({ object, property, computed }: t.MemberExpression): boolean {
    const isElement = mayBeIndex(property, computed, this.scopes);
    if (object.type === "Super" || property.type === "PrivateName" || !(isElement || this.nameFields) || (!computed && isNamed(property, "length"))) return false;
    const escapes = (this.escapes ??= new EscapeAnalysis(this.paths, this.scopes, this.format));
    return (isElement && verdictOf(escapes.judge(object)) === "checked") || (this.nameFields && verdictOf(escapes.judgeObject(object)) === "checked");
  }

  isPlainBuiltIn({ callee }: Call): boolean {
    if (PLAIN_GLOBALS.has(this.scopes.globalName(isMember(callee) ? callee.object : callee)!)) return true;
    const name = lastName(callee);
    return name !== undefined && !this.functions.has(name) && (PLAIN_METHODS.has(name) || (isMember(callee) && touchesMemory(name)));
  }

  private add(path: Path): void {
    const { node, key, parent, owner } = path;
    const outer = parent.node;
    this.byNode.set(node, path);
    if (isFunction(node)) append(this.functions, nameOfFunction(path), path);
    if (outer.type === "ReturnStatement" || (key === "body" && outer.type === "ArrowFunctionExpression" && node.type !== "BlockStatement")) append(this.returns, owner, path);
    if (node.type === "AwaitExpression" || node.type === "YieldExpression" || (node.type === "ForOfStatement" && node.await)) append(this.suspensions, owner, path);
    if (isNamed(node, RUNTIME_GLOBAL) && outer.type === "UnaryExpression" && owner.node.type !== "Program") this.rewritten.add(owner);

    const target = this.targetOf(path);
    if (target) append(this.assigned, target, path);
    const binding = this.scopes.bindingOf(node);
    if (binding && !isTarget(path)) append(this.uses, binding, path);
    else if (binding && outer.type === "VariableDeclarator" && !this.declarations.has(binding)) this.declarations.set(binding, parent.parent as Path<t.VariableDeclaration>);
  }

  /** The variable to which an expression is assigned. */
  targetOf({ key, parent: { node: outer } }: Path): Binding | undefined {
    if (outer.type === "VariableDeclarator" && key === "init") return this.scopes.bindingOf(outer.id);
    return outer.type === "AssignmentExpression" && outer.operator === "=" && key === "right" ? this.scopes.bindingOf(outer.left) : undefined;
  }

  /** Suspensions, and calls other than of built-ins and of the file's functions that make only such calls. */
  private findSynchronizations(): number[] {
    const callsByName = new Map<string | undefined, Path[]>();
    const found = [...this.suspensions.values()].flat();
    for (const path of this.paths) {
      const { node } = path;
      if (!isCall(node) || this.isPlainBuiltIn(node)) continue;
      const name = lastName(node.callee);
      if (name !== undefined && this.functions.has(name) && !this.atomics.isOperation(node.callee)) append(callsByName, name, path);
      else found.push(path);
    }
    for (const { owner } of found) {
      const name = isFunction(owner.node) ? nameOfFunction(owner) : undefined;
      for (const call of callsByName.get(name) ?? []) found.push(call);
      callsByName.delete(name);
    }
    return found.map(({ node }) => node.end!).sort((a, b) => a - b);
  }
}
