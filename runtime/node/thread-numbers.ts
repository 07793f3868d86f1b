// `threadId` as the program would see it without lard.
//
// Node also counts the threads that it starts for module hooks, and programs use these numbers as indexes.
import { types } from "node:util";
import threads from "node:worker_threads";
import { type Envelope, isEnvelope, seal } from "../intercept/envelope.js";
import { replaceGetter, replaceMethod } from "../intercept/replace.js";
import { callerFile } from "../report/stack.js";
import { type Invitation, run } from "../run.js";
import { lookout } from "./deadlock/lookout.js";
import { deliver, portsIn } from "./ports.js";
import { root } from "./root.js";

const numbers = new WeakMap<object, number>();

/** A run that begins in a worker shares its process with others, so only Node's own numbers are unique. */
const numberOf = (thread: Invitation["thread"], platformId: number): number => (root.isWorker ? platformId : run.threads.numberOf(thread));

/** Gives a worker that has just been made the number of its thread. */
export function numberWorker(worker: threads.Worker, { thread, host }: Invitation): void {
  const number = numberOf(thread, worker.threadId);
  run.hosts.identify(host, number, worker.threadId);
  numbers.set(worker, number);
}

/** `own` is how this worker joined the run. */
export function interceptThreadNumbers(own: Invitation | undefined): void {
  if (own !== undefined) {
    const number = numberOf(own.thread, threads.threadId);
    run.hosts.identify(own.host, number, threads.threadId);
    Reflect.set(threads, "threadId", number);
  } else {
    run.hosts.identify(run.hosts.self, threads.threadId, threads.threadId);
  }

  replaceGetter(threads.Worker.prototype, "threadId", (native) => function (this: object): number {
    const id = native.call(this) as number;
    const number = id === -1 ? id : (numbers.get(this) ?? id);
    // Node keeps a port for each worker under its own number, and reads this getter to close it.
    return number === id || callerFile() === "node:internal/worker" ? id : number;
  });

  replaceMethod(threads, "postMessageToThread", (native) => (number: unknown, value: unknown, ...rest: unknown[]) => {
    const id = run.hosts.platformIdOf(number);
    return id === undefined ? native(-1, value, ...rest) : native(id, seal([value, threads.threadId], portsIn(rest[0]), types), ...rest);
  });

  replaceMethod(process, "emit", (native) => function (this: object, ...args: unknown[]): unknown {
    if (args[0] === "worker" && args[1] !== undefined && args[1] === lookout?.watcher) return false;
    const isMessage = args[0] === "workerMessage" && isEnvelope(args[1]);
    return Reflect.apply(native, this, isMessage ? [args[0], ...(deliver(args[1] as Envelope) as unknown[])] : args);
  });
}
