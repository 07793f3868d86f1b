// A region's history: accesses cut into spans and run on the machine.
import type { Site } from "../../abi.js";
import { lock } from "../../memory/lock.js";
import { store } from "../../memory/natives.js";
import type { AccessKind, PastAccess } from "../access.js";
import { type History, Recording } from "../backend.js";
import { clearHistory, copyHistory, restoreHistory } from "./lard-instructions.js";
import type { Machine } from "./machine.js";
import type { PageTable } from "./page-table.js";
import { check, record } from "./processor.js";
import { maskOf } from "./span.js";
import { writesIn } from "./writes.js";

const isRecorded = (recording: Recording, raced: boolean): boolean =>
  recording === Recording.IfRaceFree ? !raced : recording === Recording.Always;

export class RadishHistory implements History {
  constructor(readonly machine: Machine, readonly pages: PageTable) {}

  access(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): PastAccess[] | undefined {
    if (start >= end) return undefined;
    const { machine, pages } = this;
    const { words, races } = machine;
    const unlocked = lock(words, machine.lockWord);
    try {
      machine.beginStep();
      machine.scheduler.enter();
      races.beginAccess();
      const offset = start & (pages.spanBytes - 1);
      if (offset + end - start <= pages.spanBytes) {
        const span = pages.spanAt(start);
        const bytes = maskOf(offset, end - start);
        races.beginSpan(start - offset);
        check(machine, span, bytes, kind);
        if (isRecorded(recording, races.any)) record(machine, span, bytes, kind, site, races.any);
      } else {
        this.accessSpans(start, end, kind, site, recording);
      }
      machine.endStep();
    } finally {
      store(words, machine.lockWord, unlocked);
    }
    return races.any ? races.list(machine.scheduler.tick) : undefined;
  }

  writesTo(start: number, end: number): PastAccess[] {
    return this.machine.step(() => writesIn(this.machine, this.pages, start, end));
  }

  restore(access: PastAccess): void {
    this.machine.step(() => restoreHistory(this.machine, this.pages, access, this.machine.scheduler.tick));
  }

  clear(start: number, end: number): void {
    this.machine.step(() => clearHistory(this.machine, this.pages, start, end));
  }

  copy(source: this, start: number, end: number, to: number): void {
    this.machine.step(() => copyHistory(this.machine, source.pages, start, end, this.pages, to));
  }

  /** Every span is checked before any is recorded. */
  private accessSpans(start: number, end: number, kind: AccessKind, site: Site, recording: Recording): void {
    const { machine, pages } = this;
    pages.forEach(start, end, (span, bytes, spanStart) => {
      machine.races.beginSpan(spanStart);
      check(machine, span, bytes, kind);
    });
    const raced = machine.races.any;
    if (isRecorded(recording, raced)) pages.forEach(start, end, (span, bytes) => record(machine, span, bytes, kind, site, raced));
  }
}
