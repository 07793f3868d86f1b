// `o.x = v` becomes `($v = o.x = v, $w?.write(o, "x", $v, SITE, USE), $v)`, and likewise the other ways to store.
import type * as t from "@babel/types";
import { Use } from "../../runtime/async/abi.js";
import { type Call, isAnonymousDefinition, isMember, isNamed, propertyName, targetsOf } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { hold, isWatchedPlace, keyOf, placeOf } from "./places.js";
import { ownerUse, promptUse, reachUse, tripUse, updateUse } from "./statements.js";
import { isEmptyRecord } from "./survey.js";
import type { Writer } from "./writer.js";

const LOGICAL = new Set(["&&=", "||=", "??="]);

export function isLiteral(node: t.Node): boolean {
  if (node.type === "UnaryExpression") return isLiteral(node.argument);
  return /^(Boolean|Null|Numeric|String|BigInt)Literal$/.test(node.type) || isNamed(node, "undefined");
}

/** No other task can have read a field of the object that is being made. */
function isInitializing({ owner: { node: owner } }: Path, target: t.Node): boolean {
  return isMember(target) && target.object.type === "ThisExpression" && owner.type === "ClassMethod" && owner.kind === "constructor";
}

/** Makes sure that the runtime hears of the target's name: from the file, or else from the store. */
function naming(writer: Writer, path: Path, target: t.Node): Use {
  if (!isMember(target)) return Use.Plain;
  const key = keyOf(path, target);
  if (key !== undefined) writer.storedNames.add(key);
  return key === undefined ? Use.Computed : Use.Plain;
}

export function watchAssignment(writer: Writer, path: Path<t.AssignmentExpression>): void {
  const { context, survey } = writer;
  const { left, right, operator } = path.node;
  if (left.type.endsWith("Pattern")) return watchTargets(writer, path);
  // Whatever is put around a function would cost it its name.
  const namesFunction = LOGICAL.has(operator) && left.type === "Identifier" && isAnonymousDefinition(right);
  if (!isWatchedPlace(writer, left) || isInitializing(path, left) || namesFunction) return;

  const value = writer.scratch(path);
  const stored = LOGICAL.has(operator) ? writer.scratch(path) : undefined;
  const place = placeOf(writer, path, left);
  const site = writer.site({ ...path, node: left });
  const isInterrupted = operator !== "=" && survey.suspending.has(right);
  const reach = reachUse(writer, path);
  const use = operator !== "=" && !isInterrupted && !stored ? Use.Relative | updateUse(writer, path, left) : ownerUse(writer, path) | (isLiteral(right) ? Use.Literal | promptUse(writer, path) : isEmptyRecord(right) ? Use.Collects : Use.Plain);
  const write = writer.call(path, "write", place, value, site, use | tripUse(writer, path) | naming(writer, path, left));
  const readFirst = writer.call(path, "read", place, "void 0", site, Use.Blind | reach | (stored ? Use.Test : Use.Plain));
  if (stored) {
    context.edits.wrap(path.node, `(${stored}=false,`, ")");
    context.edits.wrap(right, `(${stored}=true,${readFirst},`, ")", left.start!);
  } else if (isInterrupted) {
    context.edits.wrap(right, `(${readFirst},`, ")", left.start!);
  }
  writer.follow(path, value, stored ? `${stored}?${write}:${writer.call(path, "read", place, value, site, Use.Test | reach)}` : write);
}

function watchTargets(writer: Writer, path: Path<t.AssignmentExpression>): void {
  const { context } = writer;
  const writes = targetsOf(path.node.left).filter((target) => isWatchedPlace(writer, target)).map((target) => {
    const [value, use] = isMember(target) ? ["void 0", Use.Blind] : [context.textOf(target), Use.Plain];
    return writer.call(path, "write", placeOf(writer, path, target), value, writer.site({ ...path, node: target }), use | ownerUse(writer, path) | naming(writer, path, target));
  });
  if (writes.length > 0) writer.follow(path, writer.scratch(path), writes.join());
}

export function isObjectAssign({ context }: Writer, { callee, arguments: values }: Call): boolean {
  if (!isMember(callee) || propertyName(callee) !== "assign" || context.analysis.scopes.globalName(callee.object) !== "Object") return false;
  return values.length > 1 && values[0].type !== "ObjectExpression" && values.every((value) => value.type !== "SpreadElement" && !isAnonymousDefinition(value));
}

export function watchObjectAssign(writer: Writer, path: Path<Call>): void {
  const value = writer.scratch(path);
  const sources = path.node.arguments.slice(1).map((source) => hold(writer, path, source));
  writer.follow(path, value, writer.call(path, "assign", value, `[${sources}]`, writer.site(path), ownerUse(writer, path) | tripUse(writer, path)));
}

export function watchUpdate(writer: Writer, path: Path<t.UpdateExpression>): void {
  const { argument, prefix, operator } = path.node;
  if (!isWatchedPlace(writer, argument)) return;
  const value = writer.scratch(path);
  const by = prefix ? 0 : operator === "++" ? 1 : -1;
  writer.follow(path, value, writer.call(path, "step", placeOf(writer, path, argument), value, by, writer.site({ ...path, node: argument }), updateUse(writer, path, argument) | naming(writer, path, argument)));
}

export function watchDelete(writer: Writer, path: Path<t.UnaryExpression>): void {
  const { argument } = path.node;
  if (argument.type !== "MemberExpression" || !isWatchedPlace(writer, argument)) return;
  const value = writer.scratch(path);
  writer.follow(path, value, writer.call(path, "remove", placeOf(writer, path, argument), writer.site({ ...path, node: argument }), ownerUse(writer, path) | naming(writer, path, argument)));
}
