// Finds the buffers of a file: lists, sets and counts that only ever grow, until they are emptied whole. A helper that hands
// one on has dealt with what was in it then, whether or not the helper returns anything.
import type * as t from "@babel/types";
import { SCANS } from "../../runtime/async/abi.js";
import type { Scopes } from "../analyze/scopes.js";
import { isCall, isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { type Name, isEmptyRecord, nameOf, nameOrBinding } from "./survey.js";

const GROWS = /^(\+\+|\+=|push|unshift|add|set)$/;
const SHRINKS = /^(--|-=|pop|shift|splice|delete)$/;

function isEmpty(node: t.Node): boolean {
  if (node.type === "NewExpression") return node.arguments.length === 0;
  if (node.type === "ArrayExpression") return node.elements.length === 0;
  return node.type === "NumericLiteral" || node.type === "StringLiteral" ? !node.value : isEmptyRecord(node);
}

/** What `node` changes, and its operator or method. Emptying in any form is `clear`. */
function changeBy(node: t.Node): [target: t.Node, how: string] | undefined {
  if (node.type === "UpdateExpression") return [node.argument, node.operator];
  if (isCall(node)) return isMember(node.callee) ? [node.callee.object, nameOf(node.callee) ?? ""] : undefined;
  if (node.type !== "AssignmentExpression") return undefined;
  const { left, operator, right } = node;
  if (operator !== "=" || !isEmpty(right)) return [left, operator];
  return [isMember(left) && nameOf(left) === "length" ? left.object : left, "clear"];
}

const isScan = (callee: t.Node): callee is t.MemberExpression => isMember(callee) && SCANS.includes(nameOf(callee) ?? "");

export class Buffers {
  private readonly names: Set<Name>;
  private readonly counts = new Set<Name>();

  constructor(paths: readonly Path[], private readonly scopes: Scopes) {
    const [grown, shrunk, emptied] = [new Set<Name>(), new Set<Name>([undefined]), new Set<Name>()];
    for (const { node, owner: { node: owner } } of paths) {
      const [target, how] = changeBy(node) ?? [];
      if (target === undefined || how === undefined || (owner.type === "ClassMethod" && owner.kind === "constructor")) continue;
      if (node.type === "AssignmentExpression" && node.left === target && node.right.type === "NumericLiteral" && how === "clear") this.counts.add(nameOrBinding(scopes, target));
      (how === "clear" ? emptied : GROWS.test(how) ? grown : SHRINKS.test(how) ? shrunk : undefined)?.add(nameOrBinding(scopes, target));
    }
    this.names = new Set([...emptied].filter((name) => grown.has(name) && !shrunk.has(name)));
  }

  /** Whether the read at `path` takes all that is in a buffer. */
  isTakenAt({ node, key, parent, statement }: Path): boolean {
    if (isCall(node)) return isScan(node.callee) && this.has(node.callee.object);
    // A count that is not kept may only have been logged.
    const isKept = statement?.node.type === "ExpressionStatement" && statement.node.expression.type === "AssignmentExpression";
    if (!isKept && this.counts.has(nameOrBinding(this.scopes, node))) return false;
    return this.has(node) && (key !== "object" || isScan(parent.node));
  }

  private has(node: t.Node): boolean {
    return this.names.has(nameOrBinding(this.scopes, node));
  }
}
