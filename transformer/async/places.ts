// Turns a name or a member into the object and the key that the runtime is told of.
import type * as t from "@babel/types";
import { isCall, isClass, isMember, isNamed, propertyName } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { literal } from "../rewrite/literal.js";
import type { Writer } from "./writer.js";

const GLOBAL_OBJECTS = new Set(["globalThis", "global", "window", "self"]);

/** Whether parentheses around it would end an optional chain early. */
function continuesInto(node: t.Node, outer: t.Node): boolean {
  const isLink = (link: t.Node): boolean => link.type === "OptionalMemberExpression" || link.type === "OptionalCallExpression";
  return isLink(node) && !node.extra?.parenthesized && isLink(outer) && (outer as t.OptionalMemberExpression).optional === false;
}

export const isMidChain = ({ node, key, parent }: Path): boolean => (key === "object" || key === "callee") && continuesInto(node, parent.node);

/** Whether the object of a member can be watched, and could be another task's too. */
export function hasWatchedObject({ context, variables }: Writer, member: t.MemberExpression | t.OptionalMemberExpression): boolean {
  const { object } = member;
  const global = context.analysis.scopes.globalName(object);
  if (global !== undefined && !GLOBAL_OBJECTS.has(global) && (global in globalThis || global === "module")) return false;
  // Node finds a module's exports by their text.
  if (isMember(object) && isNamed(object.object, "module") && propertyName(object) === "exports") return false;
  return object.type !== "Super" && object.type !== "MetaProperty" && !object.type.endsWith("Literal") && !continuesInto(object, member) && !variables.isPrivateObject(object);
}

export function isWatchedPlace(writer: Writer, node: t.Node): boolean {
  return isMember(node) ? hasWatchedObject(writer, node) : writer.variables.placeOf(node) !== undefined;
}

/** Whether the text of `node` can be repeated, to the same value. */
export function isSteady({ context }: Writer, node: t.Node): boolean {
  const binding = context.analysis.scopes.bindingOf(node);
  return binding ? binding.isConst || (binding.writes.length <= 1 && !binding.open) : node.type === "ThisExpression" || context.isAtom(node) || isNamed(node, "exports");
}

/** Text for the value of `node` until the end of `path`. */
export function hold(writer: Writer, path: Path, node: t.Node): string {
  const { context } = writer;
  if (isSteady(writer, node)) return context.textOf(node);
  const held = writer.scratch(path);
  context.capture(node, held);
  return held;
}

export function keyOf(path: Path, { property, computed }: t.MemberExpression | t.OptionalMemberExpression): string | undefined {
  if (property.type !== "PrivateName") return computed ? undefined : literal((property as t.Identifier).name);
  // A class and its subclass may each have a field of this name.
  let holder = path;
  while (!isClass(holder.node)) holder = holder.parent;
  return literal(`#${property.id.name} ${holder.node.start}`);
}

/** The object and the key of `node`, a watched place, as arguments that hold until the end of `path`. */
export function placeOf(writer: Writer, path: Path, node: t.Node): string {
  if (!isMember(node)) return writer.variables.placeOf(node)!.join();
  return `${hold(writer, path, node.object)},${keyOf(path, node) ?? hold(writer, path, node.property)}`;
}

export const isCallee = ({ key, parent }: Path): boolean => key === "tag" || (key === "callee" && isCall(parent.node));
