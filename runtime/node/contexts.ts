// Each `vm` context has built-ins of its own. Unseen, their synchronization would make races of what it orders, so that
// is intercepted in every context. The rest waits until checked code runs there.
import vm from "node:vm";
import { RUNTIME_GLOBAL } from "../abi.js";
import { interceptAtomics } from "../intercept/atomics.js";
import { interceptBuffers } from "../intercept/buffers.js";
import { recognizeIterators } from "../intercept/methods/iterators.js";
import { replaceLikewise, replaceMethod } from "../intercept/replace.js";
import { recognizeBuiltIns } from "../intercept/stand-ins.js";
import { interceptWasmMemory } from "../intercept/wasm.js";

const { runInContext } = vm.Script.prototype;
const { Script } = vm;

/** Where the methods that touch elements are, and one that can give an idle thread work. */
const OWNERS = [
  "Int32Array.__proto__", "Int32Array.prototype.__proto__", "Uint8Array.prototype", "Uint8Array", "DataView.prototype", "SharedArrayBuffer.prototype",
  "Object", "Reflect", "JSON", "FinalizationRegistry.prototype",
];

const prepared = new WeakSet<object>();
const checked = new WeakSet<object>();
const scripts = new Map<string, vm.Script>();

const atomicsInterceptors = [interceptAtomics];

/** Has the `Atomics` of each later context wrapped once more. */
export function alsoInContexts(intercept: (atomics: object) => void): void {
  atomicsInterceptors.push(intercept);
}

/** With no context, in this one. The program may have removed any global. */
function evaluate(code: string, context?: object): object | undefined {
  if (!scripts.has(code)) scripts.set(code, new Script(code));
  try {
    const value: unknown = context ? runInContext.call(scripts.get(code), context) : scripts.get(code)!.runInThisContext();
    return Object(value) === value ? (value as object) : undefined;
  } catch {
    return undefined;
  }
}

function isNew(value: object | undefined, known: WeakSet<object>): value is object {
  return value !== undefined && !known.has(value) && Boolean(known.add(value));
}

const isContext = (value: unknown): value is object => typeof value === "object" && value !== null && vm.isContext(value);

/** The context's own value of `expression`, once. The program may have passed in ours, or that of another context. */
function unmet(expression: string, context: object): object | undefined {
  const value = evaluate(expression, context);
  return value !== evaluate(expression) && isNew(value, prepared) ? value : undefined;
}

function prepare(context: unknown): void {
  if (!isContext(context) || !isNew(context, prepared)) return;
  const atomics = unmet("Atomics", context);
  if (atomics) for (const intercept of atomicsInterceptors) intercept(atomics);
  const wasm = unmet("WebAssembly", context);
  if (wasm) interceptWasmMemory(wasm);
  const functions = unmet("(() => {}).__proto__", context);
  if (functions) replaceLikewise(functions, Function.prototype);
}

/** Makes a context ready for rewritten code, and adds no property to it. */
export function checkContext(context: unknown): void {
  if (!isContext(context) || !isNew(context, checked)) return;
  prepare(context);
  const realm = evaluate("this", context) as typeof globalThis;
  recognizeBuiltIns(realm);
  recognizeIterators(evaluate("[]", context) as unknown[]);
  for (const path of OWNERS) {
    const [owner, model] = [unmet(path, context), evaluate(path)];
    if (owner && model) replaceLikewise(owner, model);
  }
  if (!Object.hasOwn(context, "SharedArrayBuffer") && unmet("SharedArrayBuffer", context)) {
    interceptBuffers(realm);
    // Node copies what is set on a context's global to the program's object.
    Reflect.deleteProperty(context, "SharedArrayBuffer");
  }
  // This fails where the program has copied our global in, as Jest does.
  const declare = evaluate(`let ${RUNTIME_GLOBAL}; (runtime) => { ${RUNTIME_GLOBAL} = runtime; }`, context) as ((runtime: unknown) => void) | undefined;
  declare?.(Reflect.get(globalThis, RUNTIME_GLOBAL));
}

export function interceptContexts(): void {
  replaceMethod(vm, "createContext", (native) => (...args: unknown[]) => {
    const context: unknown = native(...args);
    prepare(context);
    return context;
  });

  // For the contexts that `runInNewContext` makes.
  replaceMethod(vm.Script.prototype, "runInContext", (native) => function (this: unknown, ...args: unknown[]): unknown {
    prepare(args[0]);
    return Reflect.apply(native, this, args);
  });
}
