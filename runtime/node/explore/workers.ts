// Hands each worker its ticket, and puts points at its start, at its end and before `terminate()`.
import threads from "node:worker_threads";
import { replaceConstructor, replaceMethod } from "../../intercept/replace.js";
import { type Row, State } from "./board.js";
import type { Schedule, Ticket } from "./schedule.js";

const TICKET_KEY = "lard:ticket";

/** As they were before interception, which must not see this memory. */
const { getEnvironmentData, setEnvironmentData } = threads as unknown as {
  getEnvironmentData(key: string): unknown;
  setEnvironmentData(key: string, value?: unknown): void;
};

export function takeTicket(): Ticket {
  const ticket = getEnvironmentData(TICKET_KEY) as Ticket;
  setEnvironmentData(TICKET_KEY);
  return ticket;
}

export function delayWorkers(schedule: Schedule): void {
  const { board, turns } = schedule;
  const { prototype } = threads.Worker;
  const terminations = schedule.pointsOf("terminate");
  const rows = new WeakMap<object, Row>();

  replaceConstructor(threads, "Worker", (native, args, newTarget) => {
    const ticket = schedule.ticketForChild();
    setEnvironmentData(TICKET_KEY, ticket);
    try {
      const worker = Reflect.construct(native, args, newTarget) as object;
      rows.set(worker, ticket.row);
      return worker;
    } catch (error) {
      board.set(ticket.row, State.Free);
      throw error;
    } finally {
      setEnvironmentData(TICKET_KEY);
    }
  });

  replaceMethod(prototype, "terminate", (native) => function (this: object, ...args: unknown[]): unknown {
    turns.reach(terminations.atCaller());
    turns.noteProgress();
    if (rows.has(this)) board.end(rows.get(this)!);
    return Reflect.apply(native, this, args);
  });

  replaceMethod(prototype, "emit", (native) => function (this: threads.Worker, ...args: unknown[]): unknown {
    if (args[0] === "exit" && rows.has(this) && this.threadId === -1) {
      board.signal();
      board.set(rows.get(this)!, State.Free);
      rows.delete(this);
    }
    return Reflect.apply(native, this, args);
  });
}

/** Call this in a worker, before its own code. */
export function delayStartAndEnd(schedule: Schedule): void {
  const { board, ticket, turns } = schedule;
  replaceMethod(process, "emit", (native) => function (this: object, ...args: unknown[]): unknown {
    if (args[0] !== "exit" || !Reflect.get(process, "_exiting")) return Reflect.apply(native, this, args);
    turns.reach(schedule.pointsOf("exit").at(0));
    try {
      return Reflect.apply(native, this, args);
    } finally {
      board.end(ticket.row);
    }
  });
  turns.reach(schedule.pointsOf("start").at(0));
}
