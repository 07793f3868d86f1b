// A point before each message is sent or polled for. It is the sender that waits, since a message that has been posted
// must be there for `receiveMessageOnPort`, and must come before its worker's `exit`.
import threads from "node:worker_threads";
import { replaceMethod } from "../../intercept/replace.js";
import { callerFile } from "../../report/stack.js";
import type { Schedule } from "./schedule.js";

export function delayMessages(schedule: Schedule): void {
  const { board, lateness, turns } = schedule;
  const [sends, polls] = [schedule.pointsOf("postMessage"), schedule.pointsOf("receiveMessageOnPort")];
  const programPorts = new WeakMap<object, boolean>();

  /** Node posts console output at no steady points, and a worker cannot start until Node has posted to it. */
  function isProgramPort(port: unknown): boolean {
    if (!(port instanceof threads.MessagePort)) return false;
    if (!programPorts.has(port)) programPorts.set(port, !callerFile()?.startsWith("node:"));
    return programPorts.get(port)!;
  }

  function delaySending(owner: object, key: string, applies: (sender: unknown) => boolean = () => true): void {
    replaceMethod(owner, key, (native) => function (this: unknown, ...args: unknown[]): unknown {
      if (!applies(this)) return Reflect.apply(native, this, args);
      if (board.hasHadWorkers) turns.reach(sends.atCaller());
      else lateness.stall(sends);
      const result: unknown = Reflect.apply(native, this, args);
      turns.noteProgress();
      board.signal();
      return result;
    });
  }

  delaySending(threads.MessagePort.prototype, "postMessage", isProgramPort);
  delaySending(threads.Worker.prototype, "postMessage");
  delaySending(threads.BroadcastChannel.prototype, "postMessage");
  delaySending(threads, "postMessageToThread");

  replaceMethod(threads, "receiveMessageOnPort", (native) => (port: unknown) => {
    turns.reach(polls.atCaller());
    const received: unknown = native(port);
    if (received !== undefined) turns.noteProgress();
    return received;
  });
}
