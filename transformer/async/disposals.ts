// Tells by its name that a call closes or cancels a handle.
import type * as t from "@babel/types";
import { isCall, isMember } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { nameOf } from "./survey.js";

const DISPOSALS = /^#?_*(clear(Timeout|Interval|Immediate)|(abort|cancel|close|destroy|disconnect|dispose|end|kill|quit|stop|terminate|unsubscribe)([A-Z].*)?)$/;
/** These leave their object as it is if they are given a handle, as in `bus.off("data", listener)`. */
const REMOVALS = /^#?_*(clean[uU]p|detach|off|release|remove(Event)?Listener|tear[dD]own|unlisten|unlock|unregister|unwatch)$/;

const calledName = (callee: t.Node): string => (isMember(callee) ? nameOf(callee) : (callee as t.Identifier).name) ?? "";

/** `clearTimeout(x)`, `x.close()`, or a function that is its own handle, as in `unsubscribe()`. */
export function isDisposed({ node, key, parent }: Path): boolean {
  const call = key === "object" && parent.key === "callee" ? parent.parent.node : key === "arguments" || key === "callee" ? parent.node : undefined;
  if (call === undefined || !isCall(call)) return false;
  const name = calledName(call.callee);
  if (REMOVALS.test(name)) return call.arguments.length === 0 || call.arguments.at(-1) === node;
  // What is passed to `stream.end` is data.
  if (key === "arguments" && isMember(call.callee) && name === "end") return false;
  return DISPOSALS.test(name) && (key !== "callee" || call.arguments.length === 0);
}
