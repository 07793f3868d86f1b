// Finds the single flight: `this.loading ??= load(); this.value = await this.loading`. Every caller then stores the same
// outcome, though only one has done the work.
import type * as t from "@babel/types";
import { isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { type Vertex, closure } from "./flow.js";
import type { Writer } from "./writer.js";
import { isLiteral } from "./writes.js";

/** The statements of a task that store a literal after such an `await`, or something made from its result. */
export function findJoined(writer: Writer, body: Path): Set<Vertex> {
  const { statements, awaits } = writer.flows.of(body);
  const assignments = [...statements.keys()].map(({ node }) => node).filter((node) => node.type === "AssignmentExpression");
  const isShared = (node: t.Node): boolean => {
    if (node.type === "AssignmentExpression") return true;
    if (node.type === "LogicalExpression") return isShared(node.right);
    const declarator = writer.variables.of(node)?.declaration.node;
    if (declarator?.type === "VariableDeclarator" && /^(Logical|Assignment)Expression$/.test(declarator.init?.type ?? "")) return true;
    return (isMember(node) || node.type === "Identifier") && assignments.some(({ left }) => writer.context.textOf(left) === writer.context.textOf(node));
  };
  const join = awaits.find(({ node }) => isShared(node.argument));
  if (join === undefined) return new Set();
  const outcome = writer.flows.positionOf(join).vertex;
  const storesOutcome = ([{ node }, vertex]: [Path, Vertex]): boolean =>
    node.end! >= join.node.end! && ((node.type === "AssignmentExpression" && isLiteral(node.right)) || closure(vertex, "inputs").has(outcome));
  return new Set([...statements].filter(storesOutcome).map(([, vertex]) => vertex));
}
