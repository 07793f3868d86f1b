// A deadlock as a finding. Each host describes its own waits, and the main thread puts them together.
import threads from "node:worker_threads";
import { type PastAccess, WRITE } from "../../backends/access.js";
import type { Futex, Waits } from "../../intercept/waits.js";
import { describeAccess } from "../../report/describe.js";
import type { Location, Step } from "../../report/finding.js";
import { place } from "../../report/text.js";
import { run } from "../../run.js";
import { endRunInOrder } from "../watchdog.js";
import { lastWrite } from "./last-write.js";
import type { HostDescription, WaitDescription } from "./protocol.js";

const STACK_DEPTH = 10;

const nameOf = ({ slot, time }: Pick<PastAccess, "slot" | "time">): string =>
  describeAccess({ slot, time, kind: WRITE, site: 0, start: 0, end: 0 }, run.threads, run.sites).thread.name;

function stepAt(action: string, by: string, [location, ...stack]: Location[]): Step {
  return { action, by, location: location && run.sites.withCode(location), stack };
}

function describeFutex({ array, view, region, index, site }: Futex, action: string, by: string, stack: Location[]): WaitDescription {
  // The site knows the extent of the call, and the stack its callers.
  const wait = stepAt(action, by, site === 0 ? stack : [run.sites.resolve(site).at(0) ?? stack[0], ...stack.slice(1)]);
  const cell = `the cell that ${by} waits on`;
  if (region === undefined) return { wait, note: `${cell} is in memory that no other thread has` };
  const write = lastWrite(region, view.offsetOf(index), view.shift);
  const value = run.lard.untracked(() => String(array[index]));
  if (write !== undefined) return { wait, write: stepAt(`last write of that cell, now ${value},`, nameOf(write), run.sites.resolve(write.site).slice(0, 1)) };
  const { sharedIn, createdAt } = region.handle;
  const origin = run.sites.resolve(createdAt).at(0);
  const memory = origin ? `the memory created at ${place(origin, run.platform.displayFile)}` : "its memory";
  return { wait, note: `${cell} has been ${value} since ${sharedIn ? nameOf(sharedIn) : "its first thread"} shared ${memory}` };
}

/** Call it in an interrupt, below which is the stack of the wait. */
export function describeHost({ blockedOn, stalledOn, awaited }: Waits): HostDescription {
  const name = nameOf(run.lard.thread);
  const stack = run.sites.currentStack(STACK_DEPTH);
  const host = { number: threads.threadId, name, isIdle: false };
  if (blockedOn !== undefined) return { ...host, waits: [describeFutex(blockedOn, "wait", name, stack)] };
  if (stalledOn !== undefined) return { ...host, waits: [{ wait: stepAt(`wait for a ${stalledOn.primitive}`, name, stack), holder: stalledOn.holder?.() }] };
  return { ...host, isIdle: true, waits: [...awaited].slice(0, STACK_DEPTH).map((futex) => describeFutex(futex, "asynchronous wait", name, [])) };
}

export function reportDeadlock(hosts: HostDescription[], deaths: string[]): void {
  const waits = hosts.toSorted((a, b) => a.number - b.number).flatMap((host) => host.waits);
  const idle = hosts.filter(({ isIdle }) => isIdle).map(({ name }) => name);
  const notes = waits.flatMap(({ wait, note, holder }) => {
    const holderName = hosts.find(({ number }) => number === holder)?.name;
    return note ?? (holderName === undefined ? [] : `what ${wait.by} waits for is held by ${holderName}`);
  });
  const isAlive = (worker: string): boolean => hosts.some(({ number }) => worker === `worker ${number}`);
  for (const writer of new Set(waits.flatMap(({ write }) => write?.by ?? []))) if (writer.startsWith("worker") && !isAlive(writer)) notes.push(`${writer} has ended`);
  notes.push(...deaths);
  if (idle.length > 0) notes.push(`idle, with nothing pending: ${idle.join(", ")}`);
  const summary = `${waits.length === 1 ? "a wait" : `${waits.length} waits`} can never end, because no thread is left to run`;
  const steps = waits.flatMap(({ wait, write }) => (write ? [wait, write] : [wait]));
  if (run.reporter.tell({ kind: "deadlock", summary, steps, culprit: 0, notes })) endRunInOrder();
}
