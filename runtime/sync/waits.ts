// Which hosts are in a wait that has no timeout, and the questions put to those that are not. Any thread may read it.
import type { Address } from "../memory/heap.js";
import { add, load, notify, store, waitAsync } from "../memory/natives.js";
import { HostField, type HostTable, RunField, WAKE_COUNTERS } from "./hosts.js";

/** Picks the counter of a cell's wake-ups. Cells that share one can only delay or hide a deadlock. */
export type FutexKey = number;

/** In place of a key, for a wait that looks again by itself, and so can answer questions. */
const POLLING: FutexKey = -1;

/** Questions count up. An odd one asks for the costly search for pending work too. */
export type Question = number;

export const isThorough = (question: Question): boolean => (question & 1) === 1;

export class WaitBoard {
  private readonly words: Int32Array;
  private readonly own: Address;

  constructor(readonly hosts: HostTable) {
    this.words = hosts.words;
    this.own = hosts.rowOf(hosts.self);
  }

  beginWait(key = POLLING): void {
    this.words[this.own + HostField.Futex] = key;
    store(this.words, this.own + HostField.Waits, (this.words[this.own + HostField.Waits] + 2) | 1);
  }

  endWait(): void {
    store(this.words, this.own + HostField.Waits, (this.words[this.own + HostField.Waits] + 1) & ~1);
  }

  countAsyncWaits(change: number): void {
    add(this.words, this.own + HostField.AsyncWaits, change);
  }

  /** A notify adds the waiters that it woke, and each takes itself off when it runs again. */
  countWakes(key: FutexKey, change: number): void {
    add(this.words, this.wakesOf(key), change);
  }

  /** Tells one wait of a host from its next. 0 outside of one. */
  waitOf(host: number): number {
    const waits = this.read(host, HostField.Waits);
    return waits & 1 ? waits : 0;
  }

  /** Whether it is in an `Atomics.wait`, or about to be, and so runs nothing. */
  isBlocked(host: number): boolean {
    return this.waitOf(host) !== 0 && this.read(host, HostField.Futex) !== POLLING;
  }

  /** Whether it is blocked, and every waiter that was woken on its cell has run since, so that it is none of them. */
  isAsleep(host: number): boolean {
    return this.isBlocked(host) && load(this.words, this.wakesOf(this.read(host, HostField.Futex))) === 0;
  }

  isWaiting(host: number): boolean {
    return this.waitOf(host) !== 0 || this.read(host, HostField.AsyncWaits) > 0;
  }

  /** Changes whenever a host starts, ends, enters or leaves a wait, writes a cell, or sends or receives anything. */
  fingerprint(): string {
    const fields = [HostField.State, HostField.Waits, HostField.Progress, HostField.Events];
    return this.hosts.all().map((host) => fields.map((field) => this.read(host, field)).join()).join(" ");
  }

  ask(host: number, question: Question): void {
    store(this.words, this.hosts.rowOf(host) + HostField.Question, question);
    notify(this.words, this.hosts.rowOf(host) + HostField.Question);
  }

  /** Whether the host had nothing left to do, or nothing if it has yet to say. */
  answerOf(host: number, question: Question): boolean | undefined {
    const answer = this.read(host, HostField.Answer);
    return Math.abs(answer) === question ? answer > 0 : undefined;
  }

  /** What this host has been asked and has not answered, or 0. */
  get openQuestion(): Question {
    const question = load(this.words, this.own + HostField.Question);
    return this.answerOf(this.hosts.self, question) === undefined ? question : 0;
  }

  answer(question: Question, isStuck: boolean): void {
    store(this.words, this.own + HostField.Answer, isStuck ? question : -question);
  }

  /** Unlike a timer, it is out of the program's sight and reach. It keeps no thread alive. */
  nextQuestion(timeoutMs: number): Promise<string> | string {
    return waitAsync(this.words, this.own + HostField.Question, Math.abs(this.words[this.own + HostField.Answer]), timeoutMs).value;
  }

  raise(flag: RunField.Watched | RunField.Outsider): void {
    store(this.words, this.hosts.address + flag, 1);
  }

  isRaised(flag: RunField.Watched | RunField.Outsider): boolean {
    return load(this.words, this.hosts.address + flag) === 1;
  }

  private wakesOf(key: FutexKey): Address {
    return this.hosts.wakeCounters + (key % WAKE_COUNTERS);
  }

  private read(host: number, field: HostField): number {
    return load(this.words, this.hosts.rowOf(host) + field);
  }
}
