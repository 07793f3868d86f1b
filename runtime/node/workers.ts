// Starts every worker inside the run, and orders its start and its end.
import { types } from "node:util";
import threads from "node:worker_threads";
import type { SharedMemory } from "../intercept/buffers.js";
import { callerSite } from "../intercept/call-site.js";
import { type Shadows, adoptShadows, inspectMessage, shadowsOf } from "../intercept/envelope.js";
import { findSharedMemory } from "../intercept/message-graph.js";
import { type Constructor, replaceConstructor, replaceMethod } from "../intercept/replace.js";
import { type Invitation, run } from "../run.js";
import { children } from "./deadlock/children.js";
import { lookForDeadlocks, lookout } from "./deadlock/lookout.js";
import type { Relayed } from "./deadlock/output.js";
import { adoptPorts, beforeEvent, portsIn, sealing } from "./ports.js";
import { type Limits, interceptResourceLimits, noteLimits, readLimits, withHeadroom } from "./resource-limits.js";
import { numberWorker } from "./thread-numbers.js";
import { prepareToSupervise } from "./watchdog.js";

export interface WorkerSetup {
  /** The file that each worker requires before its own code. */
  preload: string;
  rewriteEval(source: string): string;
  beforeWorker(): void;
  /** Whether only code that was rewritten beforehand is checked. */
  isBuilt: boolean;
  /** A worker that is told to require this file is a test runner's, and begins a run of its own. */
  rootPreload: string;
}

/**
 * What a worker gets from its parent. It travels as environment data, which Node clones in one message with
 * `workerData`, so that can stay as the program made it.
 */
export interface Boot {
  invitation: Invitation;
  shadows: Shadows;
  ports: object[];
  environmentKeys: unknown[];
  /** What `process.execArgv` would have been. */
  execArgv: string[];
  limits?: Limits;
  relayed: Relayed;
}

const BOOT_KEY = "lard:boot";

const { getEnvironmentData, setEnvironmentData } = threads as unknown as {
  getEnvironmentData(key: unknown): unknown;
  setEnvironmentData(key: unknown, value?: unknown): void;
};

const environmentKeys = new Set<unknown>();
const invitations = new WeakMap<object, Invitation>();

export const isInvited = (): boolean => getEnvironmentData(BOOT_KEY) !== undefined;

/** Takes what the parent left for this worker, so that no thread which Node starts for itself inherits it. */
export function takeBoot(): Boot | undefined {
  const boot = getEnvironmentData(BOOT_KEY) as Boot | undefined;
  setEnvironmentData(BOOT_KEY, undefined);
  return boot;
}

export function unpackBoot(boot: Boot): void {
  adoptShadows(boot.shadows);
  adoptPorts(boot.ports);
  for (const key of boot.environmentKeys) environmentKeys.add(key);
}

/** Drops our flag from `process.execArgv`, and returns whether it was there, in which case workers inherit it. */
export function hideFlag(preload: string, visible?: string[]): boolean {
  const { execArgv } = process;
  const at = execArgv.findIndex((flag, i) => flag === "--require" && execArgv[i + 1] === preload);
  if (at >= 0) execArgv.splice(at, 2);
  if (visible) execArgv.splice(0, execArgv.length, ...visible);
  return at >= 0;
}

/** Flags that Node lets a worker inherit, but refuses when they are spelled out. */
function refusedFlags(error: unknown): string[] {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === "ERR_WORKER_INVALID_EXEC_ARGV" ? message.slice(message.indexOf(": ") + 2).split(", ") : [];
}

export function interceptWorkers(setup: WorkerSetup, boot: Boot | undefined): void {
  const inheritsPreload = hideFlag(setup.preload, boot?.execArgv);
  const inheritedFlags = [...process.execArgv];
  const relayed = boot?.relayed ?? { stdout: true, stderr: true };
  lookForDeadlocks(relayed);

  function startWithPreload(start: (execArgv: unknown) => threads.Worker, own: unknown): threads.Worker {
    if (own) return start(Array.isArray(own) ? ["--require", setup.preload, ...own] : own);
    if (inheritsPreload) return start(undefined);
    for (let flags = inheritedFlags; ; ) {
      try {
        return start(["--require", setup.preload, ...flags]);
      } catch (error) {
        const refused = refusedFlags(error);
        const accepted = flags.filter((flag) => !refused.some((text) => text.startsWith(flag.split("=")[0])));
        if (accepted.length === flags.length) throw error;
        flags = accepted;
      }
    }
  }

  function construct(native: Constructor, [entry, options = {}]: unknown[], newTarget: Constructor): object {
    if (typeof options !== "object" || options === null) return Reflect.construct(native, [entry, options], newTarget);
    const { eval: isCode, execArgv, resourceLimits, stdout, stderr, transferList, workerData: data } = options as threads.WorkerOptions;
    if (threads.isMainThread && Array.isArray(execArgv) && execArgv.includes(setup.rootPreload)) return Reflect.construct(native, [entry, options], newTarget);
    const source = isCode && typeof entry === "string" ? setup.rewriteEval(entry) : entry;
    const found = new Map<object, SharedMemory>();
    const workerData = inspectMessage(data, found, types);
    for (const key of environmentKeys) findSharedMemory(getEnvironmentData(key), found, types);

    const limits = readLimits(resourceLimits);
    setup.beforeWorker();
    prepareToSupervise();
    const invitation = run.invite(callerSite());
    const nextBoot: Boot = {
      invitation,
      shadows: shadowsOf(found),
      ports: portsIn(transferList),
      environmentKeys: [...environmentKeys],
      execArgv: Array.isArray(execArgv) ? execArgv.map(String) : inheritedFlags,
      limits,
      relayed: { stdout: relayed.stdout && !stdout, stderr: relayed.stderr && !stderr },
    };
    setEnvironmentData(BOOT_KEY, nextBoot);
    try {
      const worker = startWithPreload((flags) => {
        const amended = Object.create(options, {
          workerData: { value: workerData },
          execArgv: { value: flags },
          resourceLimits: { value: withHeadroom(resourceLimits, limits) },
        }) as object;
        return Reflect.construct(native, [source, amended], newTarget) as threads.Worker;
      }, execArgv);
      invitations.set(worker, invitation);
      children.set(worker, { host: invitation.host, relayed: nextBoot.relayed });
      lookout?.listen();
      numberWorker(worker, invitation);
      noteLimits(worker, limits);
      return worker;
    } catch (error) {
      end(invitation);
      throw error;
    } finally {
      setEnvironmentData(BOOT_KEY, undefined);
    }
  }

  const { prototype } = threads.Worker;
  interceptResourceLimits(boot?.limits);
  replaceConstructor(threads, "Worker", construct);
  replaceMethod(prototype, "postMessage", (native) => sealing(native, (worker) => invitations.has(worker)));

  // `terminate()` settles on the exit event. An error is posted after the last of the worker's code, like a message.
  replaceMethod(prototype, "emit", (native) => function (this: object, ...args: unknown[]): unknown {
    const invitation = invitations.get(this);
    if (invitation !== undefined && args[0] === "exit" && (this as threads.Worker).threadId === -1) {
      invitations.delete(this);
      children.delete(this as threads.Worker);
      end(invitation);
    } else if (invitation !== undefined && args[0] === "error" && run.hosts.hasFinished(invitation.host)) {
      beforeEvent(() => run.lard.joinThread(invitation.thread));
    }
    return Reflect.apply(native, this, args);
  });

  replaceMethod(prototype, "terminate", (native) => function (this: object, ...args: unknown[]): unknown {
    const ended: unknown = Reflect.apply(native, this, args);
    const invitation = invitations.get(this);
    if (invitation !== undefined) run.hosts.stop(invitation.host);
    return ended;
  });

  replaceMethod(threads, "setEnvironmentData", (native) => (key: unknown, value: unknown) => {
    environmentKeys[value === undefined ? "delete" : "add"](key);
    return native(key, value);
  });
}

function end({ host, thread }: Invitation): void {
  run.hosts.free(host);
  beforeEvent(() => run.lard.joinThread(thread));
  run.threads.drop(thread);
}
