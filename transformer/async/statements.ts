// Tells the runtime which statement a task is in and what that needs, and says of each read how far its value can go.
import type * as t from "@babel/types";
import { AFTER_JOIN, IN_HANDLER, Use, bitOf } from "../../runtime/async/abi.js";
import { isAnonymousDefinition, isCall, isFunction, isNamed } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { isDisposed } from "./disposals.js";
import type { Vertex } from "./flow.js";
import { findJoined } from "./joins.js";
import type { Writer } from "./writer.js";

/** `body` is that of a task. Its statements get consecutive sites, so that neighbours never share a bit. */
export function watchStatements(writer: Writer, body: Path): void {
  const statements = [...writer.flows.of(body).statements].flatMap(([path, vertex]) => {
    const node = path.node.type === "VariableDeclarator" ? path.node.init : path.node;
    return node && !isAnonymousDefinition(node) ? [{ path, node, vertex, site: writer.site({ ...path, node }) }] : [];
  });
  const masks = masksOf(new Map(statements.map(({ vertex, site }) => [vertex, bitOf(site)])));
  const joined = findJoined(writer, body);
  for (const { path, node, vertex, site } of statements) {
    const inputs = vertex.needs.reduce((mask, need) => mask | (masks.get(need) ?? 0), 0) | (isInHandler(path) ? IN_HANDLER : 0) | (joined.has(vertex) ? AFTER_JOIN : 0);
    writer.context.edits.wrap(node, `(${writer.callTask(path, "at", site, inputs)},`, ")");
  }
}

/** Adds to each vertex's bit those of all that it needs. */
function masksOf(masks: Map<Vertex, number>): Map<Vertex, number> {
  const users = new Map<Vertex, Vertex[]>([...masks.keys()].map((vertex) => [vertex, []]));
  for (const vertex of users.keys()) {
    for (const need of vertex.needs) (users.get(need) ?? users.set(need, []).get(need)!).push(vertex);
  }
  const pending = [...masks.keys()].reverse();
  for (let vertex = pending.pop(); vertex; vertex = pending.pop()) {
    for (const user of users.get(vertex)!) {
      const known = masks.get(user) ?? 0;
      if ((masks.get(vertex)! & ~known) === 0) continue;
      masks.set(user, known | masks.get(vertex)!);
      pending.push(user);
    }
  }
  return masks;
}

function isInHandler(path: Path): boolean {
  for (let outer = path; outer !== path.owner; outer = outer.parent) if (outer.node.type === "CatchClause") return true;
  return false;
}

/** The function that `path` belongs to. A callback that is written as an argument is a part of the statement around it. */
function homeOf(writer: Writer, path: Path): Path {
  while (!writer.isInTask(path) && path.owner.key === "arguments") path = path.owner;
  return path;
}

export const ownerUse = (writer: Writer, path: Path): Use => (writer.isInTask(homeOf(writer, path)) ? Use.Own : Use.Plain);

export const tripUse = ({ roundTrips }: Writer, { node }: Path): Use => (roundTrips.has(node) ? Use.RoundTrip : Use.Plain);

/** For the read at `path`. */
export function reachUse(writer: Writer, path: Path): Use {
  const { node, key } = path.owner;
  const { flow, vertex } = writer.flows.positionOf(path);
  // What an `if` tests directly is left to the rule for stale checks.
  const guards = flow.decidesThrow(vertex) && !(path.statement?.node.type === "IfStatement" && writer.survey.tested.has(path.node));
  const use = ownerUse(writer, path) | (isDisposed(path) ? Use.Disposed : Use.Plain) | (guards ? Use.Guards : Use.Plain);
  // A constructor returns what it stores, and a callback may hand its value to code that is not seen.
  const hasOtherResults = !isFunction(node) || node.async || key === "arguments" || (node.type === "ClassMethod" && node.kind === "constructor");
  if (!use && !hasOtherResults && !flow.reachesResult(vertex) && !isCalledBackWith(path)) return unreturnedUse(writer, path);
  const isTested = writer.survey.tested.has(path.node) || (key === "arguments" && path.key === "body");
  return use | tripUse(writer, path) | (isTested && !writer.isInTask(path) ? Use.Selects : Use.Plain);
}

/** A helper can hand a value to its caller through a function that it was given, as in `done(null, total)`. */
function isCalledBackWith({ key, parent: { node: call }, owner: { node: owner } }: Path): boolean {
  return key === "arguments" && isCall(call) && isFunction(owner) && owner.params.some((parameter) => parameter.type === "Identifier" && isNamed(call.callee, parameter.name));
}

/** For a helper's read that its result does not depend on. */
function unreturnedUse(writer: Writer, path: Path): Use {
  const trip = tripUse(writer, path);
  if (writer.buffers.isTakenAt(path) && !writer.survey.tested.has(path.node)) return trip | Use.HandedOn;
  return trip ? trip | Use.OnlyKept : Use.Spent;
}

/** For `x++`, `x += y` or `x.push(y)` at `path`. If its value is dropped, it tells the task nothing, and matters only to a reset. */
export function updateUse(writer: Writer, path: Path, target: t.Node): Use {
  const isDropped = path.parent.node.type === "ExpressionStatement" && !writer.survey.isOverwritten(target);
  return isDropped ? ownerUse(writer, path) | Use.Spent : reachUse(writer, path);
}

/** For the store at `path`: whether it is in a branch that does not suspend. */
export function promptUse({ survey }: Writer, path: Path): Use {
  for (let outer = path.statement; outer && outer !== path.owner && !survey.suspending.has(outer.node); outer = outer.parent) {
    if (outer.parent.node.type === "IfStatement") return Use.Prompted;
  }
  return Use.Plain;
}
