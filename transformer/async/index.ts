// The pass for `--async`. It only wraps expressions and statements, so each access stays where it was and runs as before.
import { isLoop } from "@babel/types";
import type * as t from "@babel/types";
import { findReexportLoops, isExportSyntax } from "../analyze/commonjs.js";
import { isTarget } from "../analyze/scopes.js";
import { type Call, type Member, isCall, isFunction, isMember } from "../analyze/syntax.js";
import { type Path, frameOf } from "../analyze/tree.js";
import type { Format } from "../options.js";
import type { Pass } from "../passes.js";
import { watchBranch, watchLoop } from "./branches.js";
import { mayHaveOrigin, shadowOf, traceCall, traceDeclarator, traceOperator, withOrigin } from "./origins.js";
import { isCallee, isMidChain, isWatchedPlace } from "./places.js";
import { isCollectionCall, watchCollectionCall, watchCopied, watchInPlace, watchIterated, watchMember, watchPattern, watchProbe, watchVariable } from "./reads.js";
import { classifiedBy, probedBy } from "./survey.js";
import { watchAsyncLoop, watchContinuation, watchHandler, watchResult, watchSuspension, watchTask } from "./tasks.js";
import { Writer } from "./writer.js";
import { isObjectAssign, watchAssignment, watchDelete, watchObjectAssign, watchUpdate } from "./writes.js";

export const watchTasks: Pass = (context, sites, format) => {
  const writer = new Writer(context, sites);
  const { paths } = context.analysis;
  const reexports = format === "commonjs" ? findReexportLoops(paths[0].node as t.Program, context.text) : [];
  for (const path of paths) {
    // Defaults of parameters and values of fields have no room for a variable.
    if (path.frame === undefined || frameOf(path).kind === "expression") continue;
    if (reexports.some(({ start, end }) => start! <= path.node.start! && path.node.end! <= end!) || isExportGetter(path, format)) continue;
    if (writer.isInTask(path)) watchInTask(writer, path);
    else if (writer.continuations.has(path.node)) watchContinuation(writer, path);
    // Only a task's reads matter, and none runs at the top of a program that does not await.
    if (writer.isInTask(path) || path.owner.node.type !== "Program") {
      watchRole(writer, path);
      watchRead(writer, path);
    }
    watchWrite(writer, path, format);
  }
  for (const edit of writer.deferred) edit();
  if (writer.storedNames.size === 0) return;
  const { runtime, temporaries } = context;
  // A declaration leaves the completion value of a script alone.
  const declaration = `;{let ${temporaries.unique()}=typeof ${runtime}=="object"&&${runtime}.tasks?.declare([${[...writer.storedNames]}])}`;
  context.edits.insert((paths[0].node as t.Program).body[0].start!, declaration);
};

const isResult = ({ key, node, parent }: Path): boolean => parent.node.type === "ReturnStatement" || (key === "body" && isFunction(parent.node) && node.type !== "BlockStatement");

/** Node finds a module's exports by the text of these. */
const isExportGetter = (path: Path, format: Format): boolean => format === "commonjs" && path.parent.node.type === "ReturnStatement" && isExportSyntax({ ...path, node: path.parent.node });

function watchInTask(writer: Writer, path: Path): void {
  const { node, key, parent } = path;
  if (node.type === "Program" || (key === "body" && parent === path.owner && isFunction(parent.node))) watchTask(writer, path);
  if (isResult(path)) watchResult(writer, path);
  if (key === "finalizer" || (key === "body" && parent.node.type === "CatchClause")) watchHandler(writer, path);
  if (isLoop(node)) watchLoop(writer, path as Path<t.Loop>);
  if (node.type === "ForOfStatement" && node.await) watchAsyncLoop(writer, path as Path<t.ForOfStatement>);
}

/** What the code around a value does with it. */
function watchRole(writer: Writer, path: Path): void {
  const { node, key, parent: { node: outer } } = path;
  if (key === "discriminant" || (key === "test" && outer.type !== "SwitchCase")) watchBranch(writer, path);
  else if (isResult(path) && !writer.isInTask(path) && !isCall(node) && mayHaveOrigin(writer, path, node)) {
    withOrigin(writer, path, node, false, (value, origin) => writer.call(path, "pass", value, origin));
  } else if (outer.type === "SpreadElement" && path.parent.parent.node.type === "ObjectExpression") {
    watchCopied(writer, path);
  } else if (outer.type === "SpreadElement" || (outer.type === "ForOfStatement" && key === "right" && !outer.await)) {
    if ((isMember(node) || node.type === "Identifier") && !writer.variables.isPrivateObject(node)) watchIterated(writer, path);
  }
}

function watchRead(writer: Writer, path: Path): void {
  const { node, parent: { node: outer } } = path;
  const isTraced = writer.origins.has(node);
  const probed = probedBy(node);
  if (node.type === "VariableDeclarator") {
    traceDeclarator(writer, path as Path<t.VariableDeclarator>);
    watchPattern(writer, path as Path<t.VariableDeclarator>);
  } else if (node.type === "AwaitExpression" || node.type === "YieldExpression") {
    if (writer.isInTask(path)) watchSuspension(writer, path as Path<t.AwaitExpression>);
  } else if (node.type === "Identifier" || isMember(node)) {
    if (isTarget(path) || (outer.type === "UnaryExpression" && outer.operator === "delete")) return;
    const shadow = isTraced ? shadowOf(writer, path, node) : undefined;
    if (shadow !== undefined) writer.context.edits.wrap(node, `(${writer.giving(node, shadow)},`, ")");
    else if (!isWatchedPlace(writer, node)) return;
    else if (!isMember(node)) watchVariable(writer, path);
    else if (isCallee(path) || isMidChain(path)) watchInPlace(writer, path as Path<Member>);
    else watchMember(writer, path as Path<Member>);
  } else if (probed !== undefined) {
    watchProbe(writer, path, probed);
  } else if (isCall(node) && classifiedBy(node) === undefined) {
    if (isTraced && !isCollectionCall(writer, node)) traceCall(writer, path);
  } else if (isTraced) traceOperator(writer, path);
}

function watchWrite(writer: Writer, path: Path, format: Format): void {
  const { node } = path;
  if (node.type === "AssignmentExpression") {
    const isExport = format === "commonjs" && path.owner.node.type === "Program" && isExportSyntax({ ...path, node: node.left });
    if (!isExport) watchAssignment(writer, path as Path<t.AssignmentExpression>);
  } else if (node.type === "UpdateExpression") watchUpdate(writer, path as Path<t.UpdateExpression>);
  else if (node.type === "UnaryExpression" && node.operator === "delete") watchDelete(writer, path as Path<t.UnaryExpression>);
  else if (node.type === "CallExpression" && isObjectAssign(writer, node)) watchObjectAssign(writer, path as Path<Call>);
  else if (isCall(node) && !isMidChain(path) && isCollectionCall(writer, node)) watchCollectionCall(writer, path as Path<Call>);
}
