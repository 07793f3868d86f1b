// `o.x` becomes `($v = o.x, $w?.read(o, "x", $v, SITE, USE), $v)`, and likewise variables, `in`, patterns and calls.
import type * as t from "@babel/types";
import { FINDERS, LOOKUPS, MUTATORS, SCANS, Use } from "../../runtime/async/abi.js";
import { type Call, type Member, isFunction, isMember, isNamed, propertyName, staticKey } from "../analyze/syntax.js";
import { type Path, frameOf } from "../analyze/tree.js";
import { literal } from "../rewrite/literal.js";
import { isDisposed } from "./disposals.js";
import { hasWatchedObject, hold, isMidChain, isSteady, keyOf, placeOf } from "./places.js";
import { reachUse, updateUse } from "./statements.js";
import { nameOf } from "./survey.js";
import { isLiteral } from "./writes.js";
import type { Writer } from "./writer.js";

const COLLECTION_METHODS = new Set<string | undefined>([...LOOKUPS, ...MUTATORS, ...SCANS]);

function useOf(writer: Writer, path: Path): Use {
  const { survey, origins } = writer;
  const { node, key, parent } = path;
  const isFollowed = (key === "object" || key === "callee") && (parent.node as Member).optional !== true;
  const isDefaulted = key === "left" && parent.node.type === "LogicalExpression" && parent.node.right.type === "NumericLiteral" && !survey.tested.has(parent.node);
  const role = survey.tested.has(node) ? Use.Test : isFollowed ? Use.Followed : Use.Plain;
  const isAliased = key === "init" && (parent.node as t.VariableDeclarator).id?.type === "Identifier";
  return role | reachUse(writer, path) | (origins.has(node) ? Use.Traced : 0)
    | (isDefaulted ? Use.Defaulted : 0) | (isAliased ? Use.Aliased : 0) | (survey.isEmptied(node) ? Use.Collects : 0);
}

export function watchVariable(writer: Writer, path: Path): void {
  const { node, parent: { node: outer } } = path;
  const name = writer.context.textOf(node);
  const isShorthand = outer.type === "ObjectProperty" && outer.shorthand;
  if (outer.type === "ExportSpecifier" || (isShorthand && name === "__proto__")) return;
  const read = writer.call(path, "read", placeOf(writer, path, node), name, writer.site(path), useOf(writer, path));
  // The name stays first, so that an error in reading it has its position.
  writer.context.edits.wrap(node, `${isShorthand ? `${name}:` : ""}(`, `,${writer.giving(node, read)},${name})`);
}

export function watchMember(writer: Writer, path: Path<Member>): void {
  const { node } = path;
  const value = writer.scratch(path);
  const base = node.optional && writer.origins.has(node) ? writer.trace(path, node.object) : undefined;
  const object = hold(writer, path, node.object);
  const read = writer.call(path, "read", object, keyOf(path, node) ?? hold(writer, path, node.property), value, writer.site(path), useOf(writer, path));
  if (base !== undefined) writer.context.edits.wrap(node, `(${base}=void 0,`, ")");
  writer.follow(path, value, writer.giving(node, base === undefined ? read : writer.call(path, "binary", '"?."', base, object, read, value)));
}

/** A method or a link of a chain must stay where it is, so its read is told of just before. Only a tested name or a handle matters. */
export function watchInPlace(writer: Writer, path: Path<Member>): void {
  const { node } = path;
  const key = keyOf(path, node);
  const matters = writer.survey.testedNames.has(nameOf(node)) || isMidChain(path) || (writer.survey.isOverwritten(node) && isDisposed(path));
  if (key === undefined || !matters || COLLECTION_METHODS.has(nameOf(node))) return;
  const object = writer.scratch(path);
  const use = (useOf(writer, path) & ~Use.Traced) | Use.Blind;
  writer.context.capture(node.object, object, `,${writer.call(path, "read", object, key, "void 0", writer.site(path), use)},${object}`, node.start!);
}

export const isCollectionCall = (writer: Writer, { callee }: Call): boolean =>
  isMember(callee) && !callee.computed && COLLECTION_METHODS.has(nameOf(callee)) && hasWatchedObject(writer, callee);

export function watchCollectionCall(writer: Writer, path: Path<Call>): void {
  const { node } = path;
  const callee = node.callee as Member;
  const [first, second] = node.arguments;
  const method = nameOf(callee)!;
  const takesKey = LOOKUPS.includes(method) || ["set", "add", "delete", "splice"].includes(method);
  if (takesKey && first?.type === "SpreadElement") return;
  const value = writer.scratch(path);
  const object = hold(writer, path, callee.object);
  const argument = takesKey && first ? hold(writer, path, first) : FINDERS.includes(method) ? comparedMembers(first) : "void 0";
  const use = useOf(writer, path) | (MUTATORS.includes(method) ? updateUse(writer, path, node) : Use.Plain) | (second && isLiteral(second) ? Use.Literal : Use.Plain);
  writer.follow(path, value, writer.giving(node, writer.call(path, "invoke", object, literal(method), argument, value, writer.site(path), use)));
}

/** `["mail"]` for `(user) => user.mail === mail`, and likewise where `&&` joins such tests. */
function comparedMembers(callback: t.Node | undefined): string {
  if (callback === undefined || !isFunction(callback) || callback.params[0]?.type !== "Identifier") return "void 0";
  const { body, params: [{ name }] } = callback as t.Function & { params: t.Identifier[] };
  const members: (string | undefined)[] = [];
  const pending = [body.type === "BlockStatement" && body.body[0]?.type === "ReturnStatement" ? body.body[0].argument : body];
  for (const test of pending) {
    if (test?.type === "LogicalExpression" && test.operator === "&&") pending.push(test.left, test.right);
    else if (test?.type !== "BinaryExpression" || !test.operator.startsWith("==")) return "void 0";
    else members.push([test.left, test.right].map((side) => (isMember(side) && isNamed(side.object, name) ? propertyName(side) : undefined)).find(Boolean));
  }
  return members.includes(undefined) ? "void 0" : `[${members.map((member) => literal(member!))}]`;
}

export function watchProbe(writer: Writer, path: Path, [object, key]: [t.Node, t.Node]): void {
  const value = writer.scratch(path);
  writer.follow(path, value, writer.giving(path.node, writer.call(path, "probe", hold(writer, path, object), hold(writer, path, key), value, writer.site(path), Use.Test | reachUse(writer, path))));
}

/** What `for…of` or a spread goes through. */
export function watchIterated(writer: Writer, path: Path): void {
  const value = writer.scratch(path);
  writer.follow(path, value, writer.call(path, "invoke", value, '"values"', "void 0", "void 0", writer.site(path), reachUse(writer, path)));
}

/** What an object spread copies. That matters only if the copy can be stored back, member by member. */
export function watchCopied(writer: Writer, path: Path): void {
  const use = reachUse(writer, path);
  if (!writer.survey.isEdited(path.node) || use & Use.Spent) return;
  const value = writer.scratch(path);
  writer.follow(path, value, writer.call(path, "copy", value, writer.site(path), use & (Use.RoundTrip | Use.OnlyKept)));
}

/** `const { x } = o` gains a declarator that tells of each property. */
export function watchPattern(writer: Writer, path: Path<t.VariableDeclarator>): void {
  const { context, survey, shadows } = writer;
  const { id, init } = path.node;
  if (id.type !== "ObjectPattern" || !init || path.parent.parent.node.type === "ExportNamedDeclaration" || frameOf(path).kind !== "body") return;
  const keyText = ({ key, computed }: t.ObjectProperty): string | undefined => {
    const name = staticKey(key, computed);
    return name !== undefined ? literal(name) : isSteady(writer, key) ? context.textOf(key) : undefined;
  };
  const properties = id.properties.filter((property): property is t.ObjectProperty => property.type === "ObjectProperty" && keyText(property) !== undefined);
  if (properties.length === 0) return;
  const object = hold(writer, path, init);
  const reads = properties.map((property) => {
    const binding = context.analysis.scopes.bindingOf(property.value);
    const isTested = binding !== undefined && survey.testedBindings.has(binding);
    const use = binding === undefined ? Use.Blind : isTested ? Use.Test | Use.Traced : Use.Plain;
    const site = writer.site({ ...path, node: property });
    const read = writer.call(path, "read", object, keyText(property)!, binding ? context.textOf(property.value) : "void 0", site, use | reachUse(writer, path));
    return isTested ? `${shadows.set(binding, context.temporaries.lasting(path)).get(binding)}=${read}` : read;
  });
  context.edits.wrap(path.node, "", `,${context.temporaries.unique()}=(${reads.join()})`);
}
