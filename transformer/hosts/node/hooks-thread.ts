// What `module.register` loads, where hooks cannot run in the importing thread. Only the newest copy acts.

import type { LoadHook, ResolveHook } from "node:module";
import { inherited } from "../../../runtime/node/inherited.js";
import { isBadSource } from "../messages.js";
import { CheckedSources } from "./checked-sources.js";
import { type ImportHooks, importHooks } from "./import-hooks.js";

const NEWEST = Symbol.for("lard.hooks");
const SOURCES = Symbol.for("lard.sources");
const thread = process as { [NEWEST]?: ImportHooks; [SOURCES]?: CheckedSources };

let hooks: ImportHooks;

export function initialize(hasForeignHooks: boolean): void {
  thread[SOURCES] ??= new CheckedSources(inherited("selection", () => undefined));
  hooks = thread[NEWEST] = importHooks(thread[SOURCES], hasForeignHooks);
}

export const resolve: ResolveHook = (specifier, context, next) => (hooks === thread[NEWEST] ? hooks.resolve(specifier, context, next) : next(specifier, context));

export const load: LoadHook = async (url, context, next) => {
  try {
    return await (hooks === thread[NEWEST] ? hooks.load(url, context, next) : next(url, context));
  } catch (error) {
    // Node hands over an imitation of an error, which loses its message when posted. One with a tag is cloned instead.
    if (isBadSource(error) && !("code" in error)) Object.defineProperty(error, Symbol.toStringTag, { value: "SyntaxError" });
    throw error;
  }
};
