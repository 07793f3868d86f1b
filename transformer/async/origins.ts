// Follows a value from the places that it was read from, through operators, variables and results, to a branch.
import type * as t from "@babel/types";
import { isCall, isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { literal } from "../rewrite/literal.js";
import { hold, isWatchedPlace } from "./places.js";
import { classifiedBy, isTracedBinary, isTracedUnary } from "./survey.js";
import type { Writer } from "./writer.js";

const DEEPEST = 6;

/** The variable that holds the origin of a local one, if that still has its first value here. */
export function shadowOf({ context, shadows, variables }: Writer, path: Path, node: t.Node): string | undefined {
  const binding = context.analysis.scopes.bindingOf(node);
  if (!binding || binding.owner.node !== path.owner.node || binding.writtenByClosure) return undefined;
  const isFirstValue = binding.writes.length === 1 || (node.start! < binding.writes[1] && variables.of(node)?.declaration.loop === path.loop);
  return isFirstValue ? shadows.get(binding) : undefined;
}

/** Whether `node`, which is in the function of `path`, may have an origin. */
export function mayHaveOrigin(writer: Writer, path: Path, node: t.Node, depth = 0): boolean {
  if (depth > DEEPEST) return false;
  if (node.type === "BinaryExpression" && node.operator === "in") return true;
  if (node.type === "BinaryExpression" && node.operator === "instanceof") return mayHaveOrigin(writer, path, node.left, depth + 1);
  if (isTracedUnary(node)) return mayHaveOrigin(writer, path, node.argument, depth + 1);
  if (isTracedBinary(node)) return mayHaveOrigin(writer, path, node.left, depth + 1) || mayHaveOrigin(writer, path, node.right, depth + 1);
  if (node.type === "AwaitExpression") return writer.survey.calling.has(node);
  return isCall(node) || (isMember(node) || node.type === "Identifier" ? isWatchedPlace(writer, node) || shadowOf(writer, path, node) !== undefined : false);
}

/** Has `node` leave its origin in a new variable, which is cleared before the node of `path` runs. */
function traceOperand(writer: Writer, path: Path, node: t.Node, cleared: string[]): string {
  if (!mayHaveOrigin(writer, path, node)) return "void 0";
  cleared.push(writer.trace(path, node));
  return cleared.at(-1)!;
}

export function traceOperator(writer: Writer, path: Path): void {
  const { node } = path;
  const cleared: string[] = [];
  const value = writer.scratch(path);
  const classified = classifiedBy(node);
  let origin: string;
  if (classified !== undefined) {
    origin = writer.call(path, "classify", traceOperand(writer, path, classified, cleared), hold(writer, path, classified), value);
  } else if (isTracedUnary(node)) {
    origin = writer.call(path, "unary", literal(node.operator), traceOperand(writer, path, node.argument, cleared));
  } else if (isTracedBinary(node)) {
    const [left, right] = [node.left, node.right].map((operand) => traceOperand(writer, path, operand, cleared));
    // A right side that is skipped may be a name that cannot be read yet.
    const rightValue = node.type === "LogicalExpression" ? value : hold(writer, path, node.right);
    origin = writer.call(path, "binary", literal(node.operator), left, hold(writer, path, node.left), right, rightValue);
  } else return;
  if (cleared.length > 0) writer.context.edits.wrap(node, `(${cleared.join("=")}=void 0,`, ")");
  writer.follow(path, value, writer.giving(node, origin));
}

export function traceCall(writer: Writer, path: Path): void {
  const value = writer.scratch(path);
  writer.follow(path, value, writer.giving(path.node, writer.call(path, "received", value)));
}

/**
 * Has `use` run after `node`, a part of `path`, with its value and its origin. With `isTest`, whatever helpers and getters
 * read meanwhile counts as tested.
 */
export function withOrigin(writer: Writer, path: Path, node: t.Node, isTest: boolean, use?: (value: string, origin: string) => string): void {
  const value = writer.scratch(path, node);
  const origin = use && mayHaveOrigin(writer, path, node) ? writer.scratch(path, node) : undefined;
  if (origin !== undefined) writer.origins.set(node, origin);
  const before = [origin && `${origin}=void 0`, isTest && writer.call(path, "beginTest")].filter(Boolean);
  const after = [isTest && writer.call(path, "endTest"), use?.(value, origin ?? "void 0")].filter(Boolean);
  if (before.length > 0) writer.context.edits.wrap(node, `(${before.join()},`, ")");
  writer.context.capture(node, value, `,${after.join()},${value}`);
}

/** `const full = this.isFull()`, where `full` is tested. */
export function traceDeclarator(writer: Writer, path: Path<t.VariableDeclarator>): void {
  const { id, init } = path.node;
  const binding = writer.context.analysis.scopes.bindingOf(id);
  if (!binding || !init || !writer.survey.testedBindings.has(binding) || !mayHaveOrigin(writer, path, init)) return;
  const shadow = writer.isInTask(path) || path.owner.node.type !== "Program" ? writer.context.temporaries.lasting(path) : undefined;
  if (shadow === undefined) return;
  withOrigin(writer, path, init, !writer.survey.suspending.has(init), (_, origin) => `${shadow}=${origin}`);
  writer.shadows.set(binding, shadow);
}
