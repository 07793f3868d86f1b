// The workers that this host has started and not yet seen end, and Node's own parts of them.
import type { MessagePort, Worker } from "node:worker_threads";
import type { Relayed } from "./output.js";

export interface Child {
  host: number;
  relayed: Relayed;
}

/** Something that can keep an event loop alive. */
export interface Anchor {
  hasRef(): boolean | undefined;
  ref(): void;
  unref(): void;
}

export const children = new Map<Worker, Child>();

function partOf(worker: Worker, name: string): unknown {
  const key = Object.getOwnPropertySymbols(worker).find(({ description }) => description === name);
  return key && Reflect.get(worker, key);
}

export const handleOf = (worker: Worker): Anchor | undefined => (partOf(worker, "kHandle") as Anchor | null | undefined) ?? undefined;

/** Carries the worker's console output, among other things. */
export const nodePortOf = (worker: Worker): MessagePort | undefined => (partOf(worker, "kPort") as MessagePort | null | undefined) ?? undefined;
