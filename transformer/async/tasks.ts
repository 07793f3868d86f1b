// Tells the runtime where a task begins, suspends, resumes and ends. No `await` is added or moved.
//
//   async function f() { var $f = $w?.begin(); try { … } finally { $f?.end() } }
//   await x     ($v = await ($v = x, $f?.suspend(SITE), $v), $f?.resume($v), $v)
import type * as t from "@babel/types";
import type { Path } from "../analyze/tree.js";
import { Layer } from "../rewrite/edits.js";
import { withLabels } from "./branches.js";
import { continuationsOf } from "./continuations.js";
import { withOrigin } from "./origins.js";
import { isSteady } from "./places.js";
import { watchStatements } from "./statements.js";
import type { Writer } from "./writer.js";

/** `body` is that of an async function, or a program that awaits. */
export function watchTask(writer: Writer, body: Path): void {
  const end = writer.callTask(body, "end");
  watchStatements(writer, body);
  endWith(writer, body, end);
}

/** The task that waits for this callback runs for as long as the callback does. */
export function watchContinuation(writer: Writer, body: Path): void {
  const [suspension, site] = writer.continuations.get(body.node)!;
  const first = (body.parent.node as t.Function).params.at(0);
  const value = first?.type === "Identifier" && isSteady(writer, first) ? first.name : "void 0";
  // The callback's text may run where its outer names are missing.
  const task = writer.context.temporaries.lasting(body, `typeof ${writer.taskOf(suspension)}=="object"?${writer.callTask(suspension, "enter", site, value)}:void 0`);
  endWith(writer, body, `${task}?.suspend(${site})`);
}

function endWith({ context: { edits, temporaries } }: Writer, body: Path, end: string): void {
  const { node } = body;
  if (node.type === "Program") return edits.insert(node.body.at(-1)!.end!, `;${end};`);
  if (node.type === "BlockStatement") return edits.wrap({ start: node.body[0].start, end: node.body.at(-1)!.end }, "try{", `}finally{${end}}`, undefined, Layer.moved);
  temporaries.addToArrow(body, "try{");
  edits.wrap({ start: (node.extra?.parenStart as number | undefined) ?? node.start, end: body.parent.node.end }, "", `}finally{${end}}`, undefined, Layer.lookup);
}

/** Whether an `await` or a `return` around `path` is still working out its operand. */
function isExpected(path: Path): boolean {
  for (let outer = path.parent; outer !== path.owner; outer = outer.parent) {
    if (outer.node.type === "AwaitExpression" || outer.node.type === "ReturnStatement" || (outer.parent === path.owner && outer.node.type !== "BlockStatement")) return true;
    if (outer === path.statement) break;
  }
  return false;
}

export function watchSuspension(writer: Writer, path: Path<t.AwaitExpression | t.YieldExpression>): void {
  const { context, survey } = writer;
  const { node } = path;
  const value = writer.scratch(path);
  const site = writer.site(path);
  const suspend = writer.callTask(path, "suspend", site);
  const resume = writer.giving(node, writer.callTask(path, "resume", value)) + (isExpected(path) ? `,${writer.callTask(path, "expect", false)}` : "");
  if (!node.argument) context.edits.wrap(node, `(${suspend},`, ")");
  writer.follow(path, value, resume);
  if (!node.argument) return;
  if (node.type === "AwaitExpression") for (const body of continuationsOf(writer, node.argument)) writer.continuations.set(body.node, [path, site]);
  if (survey.calling.has(node.argument)) context.edits.wrap(node.argument, `(${writer.callTask(path, "expect", survey.tested.has(node))},`, ")");
  context.capture(node.argument, value, `,${suspend},${value}`);
}

/** What a task returns. An async generator awaits that. */
export function watchResult(writer: Writer, path: Path): void {
  const { async, generator } = path.owner.node as t.Function;
  const suspend = async && generator ? `,${writer.callTask(path, "suspend", writer.site(path))}` : "";
  if (writer.survey.calling.has(path.node)) writer.context.edits.wrap(path.node, `(${writer.callTask(path, "expect", false)},`, ")");
  withOrigin(writer, path, path.node, false, (value, origin) => writer.callTask(path, "give", value, origin) + suspend);
}

/** A rejection resumes a task in one of these blocks. */
export function watchHandler(writer: Writer, block: Path): void {
  writer.context.edits.insert(block.node.start! + 1, `${writer.callTask(block, "resume")};`);
}

/** The loop suspends before each turn, and as it ends. */
export function watchAsyncLoop(writer: Writer, path: Path<t.ForOfStatement>): void {
  const { context } = writer;
  const { right, body } = path.node;
  const suspend = writer.callTask(path, "suspend", writer.site({ ...path, node: right }));
  const resume = writer.callTask(path, "resume");
  const value = writer.scratch(path, right);
  context.edits.wrap(withLabels(path), "try{", `}finally{${resume}}`, undefined, Layer.lookup);
  context.capture(right, value, `,${suspend},${value}`);
  context.edits.wrap(body, `try{${resume};`, `}finally{${suspend}}`, undefined, Layer.moved);
}
