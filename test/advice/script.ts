// A hand-written trace in which the same line runs many times, and the advice on it.
import type { BarrierAdvice } from "../../analysis/advice/barriers/index.js";
import { type PaddingAdvice, advise } from "../../analysis/advice/index.js";
import type { LockAdvice } from "../../analysis/advice/locks/index.js";
import { Execution } from "../../analysis/execution/index.js";
import { SCHEMES } from "../../analysis/transactions/index.js";
import { resolveParameters } from "../../runtime/backends/machine/parameters.js";
import { TraceBuilder } from "../models/builder.js";

export const LOCK = 0xf000;
export const BARRIER = 0xf800;

type Common = "kind" | "verdict" | "reason";

export class Script extends TraceBuilder {
  private readonly lines = new Map<number, number>();

  /** Gives all the events of `work` the site of this line, whose data is called `subject`. */
  at(line: number, work: () => unknown, subject = "cells"): void {
    const first = this.events.length;
    work();
    if (!this.lines.has(line)) this.lines.set(line, this.definitions.sites.push([{ file: "a.js", line, column: 1, within: "", subject }]) - 1);
    for (const event of this.events.slice(first)) event.site = this.lines.get(line)!;
  }

  bump(thread: number, offset: number, line = 90, subject?: string): void {
    this.at(line, () => this.load(thread, offset), subject);
    this.at(line + 1, () => this.store(thread, offset), subject);
  }

  section(thread: number, work: () => unknown, line = 1, lock = LOCK): void {
    this.at(line, () => this.lock(thread, lock));
    work();
    this.at(line, () => this.unlock(thread, lock));
  }

  meet(line: number, threads = [1, 2]): void {
    this.at(line, () => this.barrier(threads, BARRIER));
  }

  advice() {
    const [{ name, parameters }] = SCHEMES;
    const { items } = advise(new Execution(this), { scheme: name, signature: "exact", schemeConfig: resolveParameters(parameters, {}), signatureConfig: {}, speculationConfig: {} });
    return items as (Omit<LockAdvice, Common> & Omit<BarrierAdvice, Common> & Omit<PaddingAdvice, Common> & Record<Common, string>)[];
  }
}

export function adviceOn(write: (script: Script) => unknown, kind?: string) {
  const script = new Script();
  write(script);
  return script.advice().filter((item) => kind === undefined || item.kind === kind);
}

export function repeat(count: number, work: (index: number) => unknown): void {
  for (let index = 0; index < count; index++) work(index);
}

/** Each of two threads takes `count` steps, `burst` of them in a row. */
export function inBursts(count: number, burst: number, step: (thread: number, index: number) => unknown): void {
  repeat(count / burst, (turn) => [1, 2].forEach((thread) => repeat(burst, (index) => step(thread, turn * burst + index))));
}

export const linesOf = ({ group }) => group.lines.map(({ location }) => location.line).sort((a, b) => a - b);
