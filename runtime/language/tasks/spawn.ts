// The spawner's side of a task: its fork, its promise and its join.
import { ownRegistry } from "../../memory/own-registry.js";
import type { ThreadId } from "../../sync/threads.js";
import { detector } from "../detector.js";
import { loadClasses, unpack } from "../heap/index.js";
import { abortCall, packCall } from "./call.js";
import type { Continuation } from "./continuation.js";
import { type Spawner, linkFor, workerLink } from "./link.js";
import { acquireLoads, publishLoads } from "./loading.js";
import { type Outcome, discardOutcome } from "./messages.js";
import { TaskPromise } from "./task-promise.js";
import { unpackThrown } from "./thrown.js";

type LastResult<Value> = Value extends Continuation<infer Result> ? Result : Value;

/** What awaiting a task gives, when its function returns `Returned`. */
export type TaskResult<Returned> = LastResult<Awaited<Returned>>;

interface Request {
  thread: ThreadId;
  resolve(value: unknown): void;
  reject(error: unknown): void;
  /** Held so that the thread is not dropped while it runs. */
  join?: () => void;
}

const requests = new Map<number, Request>();
let lastRequest = 0;

/** Threads that are needed both here and by the worker that ran them. The second to let go drops one. */
const heldTwice = new Set<ThreadId>();

function letGo(thread: ThreadId): void {
  if (!heldTwice.delete(thread)) detector?.dropThread(thread);
}

const unreachableJoins = ownRegistry(letGo);

function settle({ resolve, reject }: Request, outcome: Outcome): void {
  try {
    if ("value" in outcome) resolve(unpack(outcome.value));
    else reject(unpackThrown(outcome.thrown));
  } catch (error) {
    reject(error);
  }
}

async function settleAfter(loading: Promise<void>, request: Request, outcome: Outcome): Promise<void> {
  try {
    await loading;
  } catch (error) {
    discardOutcome(outcome);
    return request.reject(error);
  }
  publishLoads();
  settle(request, outcome);
}

export const spawner: Spawner = {
  receive(message) {
    if (message.type === "forgotten") return letGo(message.thread);
    const { outcome } = message;
    const request = requests.get(message.request)!;
    requests.delete(message.request);
    if (message.lingers) heldTwice.add(request.thread);
    const loading = loadClasses("value" in outcome ? outcome.value : outcome.thrown);
    if (loading === undefined) settle(request, outcome);
    else void settleAfter(loading, request, outcome);
  },
  abandon(error) {
    for (const request of requests.values()) request.reject(error);
    requests.clear();
  },
};

function promiseFor(request: number, thread: ThreadId): Promise<unknown> {
  if (detector === undefined) return new Promise((resolve, reject) => requests.set(request, { thread, resolve, reject }));
  const join = joinerOf(thread);
  unreachableJoins.register(join, thread);
  return TaskPromise.joining(join, (resolve, reject) => requests.set(request, { thread, resolve, reject, join }));
}

function joinerOf(thread: ThreadId): () => void {
  return () => {
    detector!.joinThread(thread);
    acquireLoads();
  };
}

/**
 * Runs `task(...args)` on a worker of the pool. `task` is a function that its module exports. Arguments and the result
 * are cloned, but for the shared objects and shared memory in them. The task is a logical thread of its own, ordered
 * after this call and before whoever awaits the promise.
 */
export function spawn<Args extends unknown[], Returned>(task: (...args: Args) => Returned, ...args: Args): Promise<TaskResult<Returned>> {
  const site = detector?.siteOf("spawn") ?? 0;
  workerLink?.admit();
  try {
    const call = packCall(task, args);
    const request = ++lastRequest;
    let thread: ThreadId = 0;
    try {
      const link = linkFor(spawner);
      thread = detector?.forkThread("task", site) ?? 0;
      link.send({ type: "spawn", request, thread, call });
    } catch (error) {
      if (thread !== 0) letGo(thread);
      throw abortCall(call, error);
    }
    return promiseFor(request, thread) as Promise<TaskResult<Returned>>;
  } catch (error) {
    return Promise.reject(error);
  }
}
