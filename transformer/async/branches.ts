// Tells the runtime of each branch that a task takes, and of where the code stops relying on it.
import type * as t from "@babel/types";
import { Reach } from "../../runtime/async/abi.js";
import { isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { Layer } from "../rewrite/edits.js";
import { mayHaveOrigin, withOrigin } from "./origins.js";
import type { Writer } from "./writer.js";

const EXITS = new Set(["ReturnStatement", "ThrowStatement", "BreakStatement", "ContinueStatement"]);

const statementsOf = (node: t.Node): t.Node[] => (node.type === "BlockStatement" ? node.body : [node]);
const lastOf = (node: t.Node | null | undefined): string => (node && statementsOf(node).at(-1)?.type) ?? "";

/** A statement with its labels, which must stay on it. */
export function withLabels(path: Path): t.Node {
  while (path.parent.node.type === "LabeledStatement") path = path.parent;
  return path.node;
}

function reachOfIf(writer: Writer, { test, consequent, alternate }: t.IfStatement): Reach {
  const leaving = (branch: t.Node | null | undefined, after: Reach): Reach =>
    EXITS.has(lastOf(branch)) ? after | Reach.Exits | (lastOf(branch) === "ThrowStatement" ? Reach.Throws : Reach.Branch) : Reach.Branch;
  const reach = leaving(consequent, Reach.AfterIfFalse) || leaving(alternate, Reach.AfterIfTrue);
  if (lastOf(consequent) === "BreakStatement") return reach | Reach.EndsLoop;
  return reach || (!alternate && establishes(writer, consequent, test) ? Reach.AfterIfFalse : Reach.Branch);
}

/** Whether a branch waits for its condition to end or puts that right, so that the code after takes it to be false. */
function establishes({ survey, context }: Writer, branch: t.Node, test: t.Node): boolean {
  const isTested = (target: t.Node): boolean => (isMember(target) || target.type === "Identifier") && context.textOf(test).split(/[^\w$#.]+/).includes(context.textOf(target));
  const mends = (node: t.Node): boolean => node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression" && isTested(node.expression.left);
  return survey.suspending.has(branch) || (test.type !== "BinaryExpression" || /^[=!]=/.test(test.operator) ? statementsOf(branch).some(mends) : false);
}

/** With no `reach`, the test only counts as one. Returns the branch's site, if it gets one. */
function watchTest(writer: Writer, path: Path, test: t.Node, reach: Reach | undefined): number | undefined {
  if (!mayHaveOrigin(writer, path, test)) return undefined;
  const site = reach === undefined ? undefined : writer.site({ ...path, node: test });
  if (site !== undefined) writer.branches.push([test.start!, site]);
  withOrigin(writer, path, test, true, site === undefined ? undefined : (value, origin) => writer.call(path, "branch", origin, value, site, reach!));
  return site;
}

/** The test of a statement or of a conditional expression. */
export function watchBranch(writer: Writer, test: Path): void {
  const statement = test.parent;
  const { node } = statement;
  const isInTask = writer.isInTask(test);
  let reach: Reach | undefined;
  if (node.type === "IfStatement") reach = reachOfIf(writer, node);
  else if (node.type === "SwitchStatement") reach = Reach.ByValue;
  else if ("body" in node && node.type !== "DoWhileStatement" && writer.survey.suspending.has(node)) reach = isWaitLoop(node) ? Reach.AfterIfFalse | Reach.Exits : Reach.EndsLoop;
  if (isInTask && validates(writer, statement)) reach! |= Reach.Validates;
  // A function that cannot suspend matters only as a guard for its callers.
  if (!isInTask && !(reach! & Reach.Throws)) reach = undefined;
  const site = watchTest(writer, test, test.node, reach);
  if (site !== undefined && isInTask) writer.context.edits.wrap(withLabels(statement), "{", `;${writer.callTask(test, "leave", site)}}`, undefined, Layer.moved);
}

function validates({ survey }: Writer, { node, loop }: Path): boolean {
  return node.type === "IfStatement" && loop !== undefined && !survey.suspending.has(loop.node) && /^(Return|Throw)/.test(lastOf(node.consequent));
}

function isWaitLoop(node: t.Node): boolean {
  const [only, ...rest] = node.type === "WhileStatement" ? statementsOf(node.body) : [];
  return rest.length === 0 && only?.type === "ExpressionStatement" && only.expression.type === "AwaitExpression";
}

/** `break` and `continue` pass by the end of a branch, so the end of the loop closes what they leave open. */
export function watchLoop(writer: Writer, path: Path<t.Loop>): void {
  const { body } = path.node;
  const known = writer.branches.length;
  writer.deferred.push(() => {
    const sites: number[] = [];
    for (let i = known; i < writer.branches.length && writer.branches[i][0] < path.node.end!; i++) {
      if (writer.branches[i][0] >= body.start! && writer.branches[i][0] < body.end!) sites.push(writer.branches[i][1]);
    }
    if (sites.length > 0) writer.context.edits.wrap(withLabels(path), "{", `;${writer.callTask(path, "leaveLoop", sites[0], sites.at(-1)!)}}`, undefined, Layer.frame);
  });
}
