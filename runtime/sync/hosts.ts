// Hosts are the threads of the platform: the main thread and each worker. This table says which are alive and busy.
import type { Address, Heap } from "../memory/heap.js";
import { MAX_HOSTS } from "../memory/lock.js";
import { compareExchange, load, store } from "../memory/natives.js";

export const MAIN_HOST = 1;

export const enum HostState {
  Free,
  Running,
  /** Has run the last of its code. */
  Finished,
  /** Told to stop, so it may never release the locks that it holds. */
  Stopping,
  /** Was stopped. Its number is the last to be reused, since a lock may still bear it. */
  Stopped,
}

/** A host's row, one cache line. It alone writes the counters. */
export const enum HostField {
  State,
  Parent,
  /** What reports and the program call it. */
  Number,
  PlatformId,
  /** Counts what could let another thread go on: messages, and atomic writes that change a value. */
  Progress,
  /** Counts atomic operations that change nothing. */
  Polls,
  Waiting,
  /** In the main host's row, set by any: a worker has died of a race. */
  Casualty,
  /** Likewise: a race has been thrown. */
  Alarm,
  /** Counts the times that the watchdog found the host with nothing to do. */
  Idle,
  /** Counts what reaches its event loop from other threads. */
  Events,
  // The rest are the `WaitBoard`'s.
  /** Goes up on entering and on leaving a wait with no timeout, and is odd during one. */
  Waits,
  Futex,
  AsyncWaits,
  Question,
  Answer,
  Words = 16,
}

/** No host has the number 0, so its row holds what concerns them all. */
export const enum RunField {
  /** The highest number that a host has had. */
  LastHost,
  /** No host need start the thread that looks for deadlocks. */
  Watched,
  /** Something outside the run may wake a host or end the process, so no deadlock can be proved. */
  Outsider,
}

/** They follow the rows. */
export const WAKE_COUNTERS = 4096;

export class HostTable {
  readonly words: Int32Array;
  readonly wakeCounters: Address;
  private readonly own: Address;

  constructor(heap: Heap, readonly address: Address, readonly self: number) {
    this.words = heap.words;
    this.own = this.rowOf(self);
    this.wakeCounters = this.rowOf(MAX_HOSTS + 1);
  }

  static create(heap: Heap): Address {
    const address = heap.allocate((MAX_HOSTS + 1) * HostField.Words + WAKE_COUNTERS);
    heap.words[address + RunField.LastHost] = MAIN_HOST;
    heap.words[address + MAIN_HOST * HostField.Words + HostField.State] = HostState.Running;
    return address;
  }

  /** Takes a number for a worker that this host is about to start. */
  claim(maxWorkers: number): number {
    for (const vacant of [HostState.Free, HostState.Stopped]) {
      for (let host = MAIN_HOST + 1; host <= MAIN_HOST + maxWorkers; host++) {
        const row = this.rowOf(host);
        if (compareExchange(this.words, row + HostField.State, vacant, HostState.Running) !== vacant) continue;
        this.words[row + HostField.Parent] = this.self;
        for (let last; (last = this.last) < host; ) compareExchange(this.words, this.address + RunField.LastHost, last, host);
        this.count(HostField.Progress);
        return host;
      }
    }
    throw new RangeError(`lard: ${maxWorkers} workers are alive, which is the limit. --max-workers raises it.`);
  }

  identify(host: number, number: number, platformId: number): void {
    this.words[this.rowOf(host) + HostField.PlatformId] = platformId;
    store(this.words, this.rowOf(host) + HostField.Number, number);
  }

  /** The platform's own name for the host with that number, if there is one. */
  platformIdOf(number: unknown): number | undefined {
    for (let host = MAIN_HOST; host <= MAX_HOSTS; host++) {
      if (load(this.words, this.rowOf(host) + HostField.Number) === number) return this.words[this.rowOf(host) + HostField.PlatformId];
    }
    return undefined;
  }

  /** Notes that a host is being terminated, and with it the workers that it started. */
  stop(host: number): void {
    compareExchange(this.words, this.rowOf(host) + HostField.State, HostState.Running, HostState.Stopping);
    for (const child of this.childrenOf(host)) this.stop(child);
  }

  /** Notes that this host has run the last of its code. Its workers are about to be terminated. */
  finish(): void {
    store(this.words, this.own + HostField.State, HostState.Finished);
    this.stop(this.self);
  }

  /** Gives back the number of a host that has ended, and those of the workers that it took with it. */
  free(host: number, stopped = !this.hasFinished(host)): void {
    for (const child of this.childrenOf(host)) this.free(child, true);
    const row = this.rowOf(host);
    this.words[row + HostField.Parent] = 0;
    // It may have been terminated in a wait.
    this.words[row + HostField.Waits] &= ~1;
    this.words[row + HostField.AsyncWaits] = 0;
    store(this.words, row + HostField.State, stopped ? HostState.Stopped : HostState.Free);
    this.count(HostField.Progress);
  }

  get last(): number {
    return load(this.words, this.address + RunField.LastHost);
  }

  /** Every number that has been in use. */
  all(): number[] {
    return Array.from({ length: this.last }, (_, i) => MAIN_HOST + i);
  }

  running(): number[] {
    return this.all().filter((host) => !this.isStopped(host));
  }

  numberOf(host: number): number {
    return load(this.words, this.rowOf(host) + HostField.Number);
  }

  /** How many ancestors it has. */
  depthOf(host: number): number {
    const parent = this.words[this.rowOf(host) + HostField.Parent];
    return parent === 0 ? 0 : 1 + this.depthOf(parent);
  }

  get isAlarmed(): boolean {
    return load(this.words, this.rowOf(MAIN_HOST) + HostField.Alarm) === 1;
  }

  isStopped(host: number): boolean {
    return load(this.words, this.rowOf(host) + HostField.State) !== HostState.Running;
  }

  hasFinished(host: number): boolean {
    return load(this.words, this.rowOf(host) + HostField.State) === HostState.Finished;
  }

  count(counter: HostField.Progress | HostField.Polls | HostField.Idle | HostField.Events): void {
    this.words[this.own + counter]++;
  }

  noteCasualty(): void {
    store(this.words, this.rowOf(MAIN_HOST) + HostField.Casualty, 1);
  }

  setWaiting(waiting: boolean): void {
    this.words[this.own + HostField.Waiting] = waiting ? 1 : 0;
  }

  private childrenOf(parent: number): number[] {
    const children: number[] = [];
    for (let host = MAIN_HOST + 1; host <= MAX_HOSTS; host++) if (this.words[this.rowOf(host) + HostField.Parent] === parent) children.push(host);
    return children;
  }

  rowOf(host: number): Address {
    return this.address + host * HostField.Words;
  }
}
