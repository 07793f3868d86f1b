// Finds the callbacks that are the rest of an `await`, so that what they read and write is the waiting task's doing:
//
//   await open().then((link) => { this.link = link })
//   await new Promise((resolve) => open((link) => { this.link = link; resolve() }))
import type * as t from "@babel/types";
import { isCall, isFunction, isMember, isNamed } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { nameOf } from "./survey.js";
import type { Writer } from "./writer.js";

const REACTIONS = /^(then|catch|finally)$/;

export function continuationsOf({ survey, variables }: Writer, awaited: t.Node): Path[] {
  const callbacks = new Set<t.Node>();
  let root = awaited;
  for (; isCall(root) && isMember(root.callee) && REACTIONS.test(nameOf(root.callee) ?? ""); root = root.callee.object) {
    for (const reaction of root.arguments) callbacks.add(reaction);
  }

  const executor = root.type === "NewExpression" && isNamed(root.callee, "Promise") ? root.arguments.at(0) : undefined;
  const resolve = executor && isFunction(executor) ? executor.params.at(0) : undefined;
  for (const { key, owner } of (resolve && variables.of(resolve)?.references) ?? []) {
    if (key === "callee" && owner.node !== executor) callbacks.add(owner.node);
  }
  return [...callbacks].filter((node) => isFunction(node) && !node.async && !node.generator && survey.canBeWrapped(node)).map((node) => survey.bodies.get(node)!);
}
