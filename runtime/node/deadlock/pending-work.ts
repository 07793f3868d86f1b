// Whether anything but another thread could make this host, which is idle, run code again. Any doubt counts as yes.
import { clearTimeout } from "node:timers";
import { inspect } from "node:util";
import threads from "node:worker_threads";
import { closedOver } from "../closed-over.js";
import { replaceMethod } from "../../intercept/replace.js";
import type { Waits } from "../../intercept/waits.js";
import { OWN_REGISTRY } from "../../memory/own-registry.js";
import { run } from "../../run.js";
import { type Anchor, children, handleOf } from "./children.js";

/** As they were before any mock of the program's. */
const nativeClearTimeout = clearTimeout;
const { getActiveResourcesInfo, _getActiveHandles: getActiveHandles } = process as typeof process & { _getActiveHandles(): object[] };

/** These are listed merely for being open, as the standard streams are. */
const PASSIVE_RESOURCES = ["MessagePort", "PipeWrap", "TTYWrap"];
/** Node's own are always active, and the program's timers and signals are better asked for elsewhere. */
const INNER_HANDLES = ["async", "check", "idle", "prepare", "signal", "timer"];
/** Node listens for the resizing of a terminal that it writes to. */
const NODE_RESIZE_LISTENER = /^refreshStd(out|err)OnSigWinch$/;

/** The engine compiles in the background, unknown to the event loop. */
let compilations: WeakRef<object>[] = [];
let pruneAt = 64;

function pendingCompilations(): WeakRef<object>[] {
  // A reaction would tell too, but would mark a rejection as handled.
  return (compilations = compilations.filter((promise) => /^Promise \{\s+<pending>/.test(inspect(promise.deref(), { depth: 0, colors: false }))));
}

export function followCompilations(): void {
  const wasm = Reflect.get(globalThis, "WebAssembly") as object | undefined;
  for (const name of wasm ? ["compile", "compileStreaming", "instantiate", "instantiateStreaming"] : []) {
    replaceMethod(wasm!, name, (native) => (...args: unknown[]) => {
      const promise = native(...args) as object;
      if (compilations.push(new WeakRef(promise)) > pruneAt) pruneAt = 64 + 2 * pendingCompilations().length;
      return promise;
    });
  }
}

/** The engine collects garbage in an idle thread, at a time of its choosing, and nothing tells what is still registered. */
let hasFinalizers = false;

export function followFinalizers(): void {
  replaceMethod(FinalizationRegistry.prototype, "register", (native) => function (this: object, ...args: unknown[]): void {
    Reflect.apply(native, this, args);
    hasFinalizers ||= !Object.hasOwn(this, OWN_REGISTRY);
  });
}

/** The ports and workers that keep this host's event loop alive. */
function anchors(): Anchor[] {
  const ports = getActiveHandles().filter((handle) => handle instanceof threads.MessagePort) as unknown as Anchor[];
  return [...ports, ...[...children.keys()].flatMap((worker) => handleOf(worker) ?? [])].filter((anchor) => anchor.hasRef());
}

function handlesSignals(): boolean {
  if (!threads.isMainThread) return false;
  const isProgramListener = ({ name }: { name: string }): boolean =>
    !NODE_RESIZE_LISTENER.test(name) || process[name.includes("Stdout") ? "stdout" : "stderr"].listenerCount("resize") > 0;
  return process.eventNames().some((event) => typeof event === "string" && /^SIG[A-Z0-9]+$/.test(event) && process.listeners(event as NodeJS.Signals).some(isProgramListener));
}

const isReading = (stream: { _handle?: { reading?: boolean } }): boolean => stream._handle?.reading === true;

/** The program may have replaced or forbidden anything that a test uses. */
function orInDoubt(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return true;
  }
}

/** The cheap part, which is enough for most programs that are merely waiting. */
export function hasPlainWork(waits: Waits): boolean {
  return orInDoubt(() => waits.timed > 0
    || hasFinalizers
    || getActiveResourcesInfo().some((name) => !PASSIVE_RESOURCES.includes(name))
    || (threads.isMainThread && process.connected)
    || getActiveHandles().some(isReading)
    || handlesSignals()
    || [...children.values()].some(({ host }) => run.hosts.isStopped(host))
    // With nothing to hold it, the thread is about to end.
    || anchors().length === 0
    || pendingCompilations().length > 0);
}

/** Node's timers by their duration, each list a ring. Nothing public tells of those that are not ref'd. */
let timerLists: Record<string, { _idleNext: unknown }> | undefined;

function hasTimers(): boolean {
  timerLists ??= closedOver(nativeClearTimeout)?.timerListMap as typeof timerLists;
  return timerLists === undefined || Object.values(timerLists).some((list) => list._idleNext !== list);
}

interface LoopHandle {
  type: string;
  is_active: boolean;
}

/** What libuv has, with the loop itself among its handles. That is active if anything but the anchors keeps it alive. */
function loopWithoutAnchors(): LoopHandle[] {
  const report = process.report as typeof process.report & { excludeNetwork?: boolean };
  const { excludeNetwork } = report;
  const held = anchors();
  try {
    for (const anchor of held) anchor.unref();
    if (excludeNetwork === false) report.excludeNetwork = true;
    return (report.getReport() as { libuv: LoopHandle[] }).libuv;
  } finally {
    if (excludeNetwork === false) report.excludeNetwork = false;
    for (const anchor of held) anchor.ref();
  }
}

/**
 * Finds what is not ref'd, and work in the thread pool. It takes milliseconds, and waits for each descendant to take an
 * interrupt, so call it only when those are known to be idle or blocked.
 */
export function hasHiddenWork(): boolean {
  return orInDoubt(() => hasTimers() || loopWithoutAnchors().some(({ type, is_active: isActive }) => isActive && !INNER_HANDLES.includes(type)));
}
