// Which task the running code belongs to. Every promise, timer and callback belongs to the task that made it, and runs
// as that task's thread: this is the pool's use of LARD's thread identity (Wood 2014, §4.2.5).
import { createHook, executionAsyncResource } from "node:async_hooks";
import { ownRegistry } from "../../../memory/own-registry.js";
import type { ThreadId } from "../../../sync/threads.js";
import { detector } from "../../detector.js";

const CONTEXT = Symbol("task");

interface Resource {
  [CONTEXT]?: TaskContext;
}

/** Nothing while the worker's own code runs, or a module's top level. */
let current: TaskContext | undefined;
const enclosing: { context: TaskContext | undefined; thread: ThreadId | undefined }[] = [];
const hostThread = detector?.thread.id ?? 0;

const unreachable = ownRegistry<() => void>((cleanUp) => cleanUp());

/**
 * One step of a task on this worker. Callbacks can outlive the step, when its thread has been joined or has moved to
 * another worker. They run as an heir, a thread that comes after the step and before nothing.
 */
export class TaskContext {
  /** Whether the step has made anything that could call back. */
  hasCallbacks = false;
  private needsHeir = false;

  constructor(readonly task: number, private thread: ThreadId) {}

  run<Result>(work: () => Result): Result {
    enter(this);
    try {
      return work();
    } finally {
      leave();
    }
  }

  /** The task goes on elsewhere, so an heir has to be forked now. */
  handOver(): void {
    if (detector !== undefined && this.hasCallbacks) this.adopt(this.run(() => detector!.forkThread("thread", 0)));
  }

  /** The task is over, so an heir can wait until one is needed. `forget` is called once none can be. */
  finish(forget: () => void): void {
    this.needsHeir = true;
    unreachable.register(this, forget);
  }

  /** Returns the thread that ran before. */
  switchTo(): ThreadId | undefined {
    if (detector === undefined || !this.needsHeir) return detector?.switchThread(this.thread);
    this.needsHeir = false;
    const finished = this.thread;
    const previous = detector.switchThread(hostThread);
    this.adopt(detector.forkThread("thread", 0));
    detector.switchThread(this.thread);
    detector.joinThread(finished);
    return previous;
  }

  private adopt(heir: ThreadId): void {
    this.thread = heir;
    unreachable.register(this, detector!.dropThread.bind(detector, heir));
  }
}

function enter(context: TaskContext | undefined): void {
  let thread: ThreadId | undefined;
  // Within one context the thread stays, since it may be one that the program chose with `runAs`.
  if (context !== current) thread = context === undefined ? detector?.switchThread(hostThread) : context.switchTo();
  enclosing.push({ context: current, thread });
  current = context;
}

function leave(): void {
  const outer = enclosing.pop();
  current = outer?.context;
  if (outer?.thread !== undefined) detector!.switchThread(outer.thread);
}

export function currentContext(): TaskContext | undefined {
  return current;
}

export function followTasks(): void {
  createHook({
    init(_id, _type, _trigger, resource: Resource) {
      resource[CONTEXT] = current;
      if (current !== undefined) current.hasCallbacks = true;
    },
    before: () => enter((executionAsyncResource() as Resource)[CONTEXT]),
    after: leave,
  }).enable();
  // A thread cannot be joined while a host holds it, and `process.exit` returns through no `finally`.
  process.on("exit", () => detector?.switchThread(hostThread));
}
