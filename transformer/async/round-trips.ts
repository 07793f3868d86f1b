// Finds the values that a file puts aside and brings back: `saved = count` in one function, and `count = saved` in another.
// No variable or result links the two, so the flow of one function cannot show that the store needs the read.
import type * as t from "@babel/types";
import { type Scopes, isTarget } from "../analyze/scopes.js";
import { isCall, isMember, targetsOf } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { type Name, isStaticCall, nameOf, nameOrBinding } from "./survey.js";
import type { Variables } from "./variables.js";

const TAKERS = /^(get|pop|shift)$/;
const PUTTERS = /^(set|push)$/;
/** How many local variables a value is followed through, and how far up an expression. */
const MOST_HOPS = 2;
const MOST_LEVELS = 12;

const calls = (node: t.Node, methods: RegExp): node is t.CallExpression & { callee: t.MemberExpression } =>
  isCall(node) && isMember(node.callee) && methods.test(nameOf(node.callee) ?? "");

/** Tells `job.balance` from `account.balance`. */
function fullNameOf(node: t.Node): Name {
  if (!isMember(node)) return undefined;
  const { object } = node;
  return `${object.type === "Identifier" ? object.name : isMember(object) ? nameOf(object) : "this"}.${nameOf(node)}`;
}

export class RoundTrips {
  /** The reads and the stores of both ways. */
  private readonly nodes = new Set<t.Node>();

  constructor(paths: readonly Path[], private readonly scopes: Scopes, private readonly variables: Variables) {
    const moves = new Map<Name, Map<Name, t.Node[]>>();
    for (const path of paths) {
      const name = path.key === "callee" || isTarget(path) ? undefined : this.nameOfPlace(path.node);
      if (name === undefined) continue;
      for (const [store, target] of this.storesOf(path, MOST_HOPS)) {
        const other = this.nameOfPlace(target);
        const [from, to] = name === other ? [fullNameOf(path.node), fullNameOf(target)] : [name, other];
        if (to === undefined || to === from) continue;
        const targets = moves.get(from) ?? moves.set(from, new Map()).get(from)!;
        (targets.get(to) ?? targets.set(to, []).get(to)!).push(path.node, store);
      }
    }
    for (const [from, targets] of moves) {
      for (const [to, nodes] of targets) if (moves.get(to)?.has(from)) for (const node of nodes) this.nodes.add(node);
    }
  }

  has(node: t.Node): boolean {
    return this.nodes.has(node);
  }

  /** An element or an entry goes by the name of its collection. */
  private nameOfPlace(node: t.Node): Name {
    if (calls(node, TAKERS)) node = node.callee.object;
    if (isMember(node) && nameOf(node) === undefined) node = node.object;
    return nameOrBinding(this.scopes, node);
  }

  /** The stores of the same function that the value of `path` goes into, each with its target. */
  private storesOf(path: Path, hops: number): [store: t.Node, target: t.Node][] {
    for (let level = 0; level < MOST_LEVELS && path.parent !== path.owner; level++, path = path.parent) {
      const { node, key, parent: { node: outer } } = path;
      if (outer.type === "AssignmentExpression") return key === "right" && outer.operator === "=" ? [[outer, outer.left]] : [];
      if (calls(outer, PUTTERS) && outer.arguments.at(-1) === node) return [[outer, outer.callee.object]];
      if (isStaticCall(outer, "Object", "assign") && key === "arguments") return [[outer, outer.arguments[0]]];
      if (outer.type === "VariableDeclarator" && key === "init" && hops > 0) {
        const uses = targetsOf(outer.id).flatMap((target) => this.variables.of(target)?.references ?? []);
        return uses.filter((use) => use.owner === path.owner && use.key !== "id").flatMap((use) => this.storesOf(use, hops - 1));
      }
      if (key === "test" || key === "property" || path.statement?.node === outer) break;
    }
    return [];
  }
}
