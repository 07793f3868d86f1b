// Module hooks for Node 20 that run in the importing thread. The public way, `module.register`, starts a second thread
// for each one that asks, which more than doubles the time that a worker takes to start.

import Module, { type LoadFnOutput, type LoadHookContext, type ResolveFnOutput, type ResolveHookContext } from "node:module";
import { type Method, replaceMethod } from "../../../runtime/intercept/replace.js";
import { closedOver } from "../../../runtime/node/closed-over.js";
import type { ImportHooks } from "./import-hooks.js";

/** As it was before interception. It is defined beside the classes of the loader, which Node does not export. */
const { register } = Module;

type LoaderClass = { prototype: Record<string, unknown> } | undefined;

/**
 * Passes every import through `hooks()`, outside any hooks of the program's. Returns false, having changed nothing,
 * where the loader is out of reach or not as expected.
 */
export function hookNode20Loader(hooks: () => ImportHooks): boolean {
  if (!process.versions.node.startsWith("20.")) return false;
  const scope = closedOver(register);
  const [loader, customized] = [scope?.ModuleLoader as LoaderClass, scope?.CustomizedModuleLoader as LoaderClass].map((found) => found?.prototype);
  if (!loader?.resolve || !loader.resolveSync || !loader.load || !customized?.loadSync) return false;

  const resolving = (native: Method): Method => function (this: object, specifier: unknown, parentURL?: string, importAttributes?: object) {
    const next = (tried: string): ResolveFnOutput => native.call(this, tried, parentURL, importAttributes);
    return hooks().resolve(`${specifier}`, { parentURL } as ResolveHookContext, next);
  };
  const loading = (native: Method): Method => function (this: object, url: string, context?: LoadHookContext) {
    return hooks().load(url, context ?? ({} as LoadHookContext), (): LoadFnOutput => native.call(this, url, context));
  };

  replaceMethod(loader, "resolve", resolving);
  replaceMethod(loader, "resolveSync", resolving);
  replaceMethod(loader, "load", loading);
  // For `require` in CommonJS whose text came from a hook of the program's.
  replaceMethod(customized, "loadSync", loading);
  return true;
}
