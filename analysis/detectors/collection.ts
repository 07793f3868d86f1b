// The findings of one model, each with the bytes on which it occurred.
import { type Finding, type SequenceFinding, identityOf } from "../../runtime/report/finding.js";
import { asStep } from "../../runtime/report/text.js";
import type { Address } from "../execution/listener.js";
import type { Names } from "../execution/names.js";
import { type Origin, siteOf } from "../execution/origin.js";
import { ByteSet } from "./byte-set.js";
import type { Findings, Story } from "./model.js";

/** A trace that gives each event a location of its own has a new finding for every racing access. */
export const MOST_FINDINGS = 100_000;

export interface Occurring {
  finding: Finding;
  bytes: ByteSet;
}

export class Collection implements Findings {
  /** By `identityOf`. */
  readonly found = new Map<string, Occurring>();
  occurrences = 0;
  isFull = false;
  private readonly bySites = new Map<number, Map<number, Occurring>>();

  constructor(private readonly names: Names) {}

  race(address: Address, size: number, earlier: Origin, later: Origin, notes?: () => string[]): void {
    const { names } = this;
    this.add(address, size, earlier, later, () => ({
      kind: "race",
      access: names.accessOf(later),
      earlier: names.accessOf(earlier),
      ...names.memoryAt(address, size, later),
      stack: [],
      simultaneous: false,
      wasmThreads: false,
      notes: notes?.(),
    }));
  }

  tell(address: Address, size: number, earlier: Origin, later: Origin, story: (element: string) => Story): void {
    this.add(address, size, earlier, later, () => this.sequenceOf(story(this.names.memoryAt(address, size, later).element), later));
  }

  private sequenceOf({ kind, summary, steps, notes }: Story, later: Origin): SequenceFinding {
    const told = steps.map(({ origin, action }) => {
      const step = asStep(this.names.accessOf(origin));
      return { ...step, action: action ?? step.action };
    });
    return { kind, summary, steps: told, culprit: steps.findLastIndex(({ origin }) => origin === later), notes };
  }

  private add(address: Address, size: number, earlier: Origin, later: Origin, describe: () => Finding): void {
    this.occurrences++;
    const known = this.bySites.get(siteOf(later))?.get(siteOf(earlier));
    if (known !== undefined) return known.bytes.add(address, size);
    if ((this.isFull = this.found.size >= MOST_FINDINGS)) return;
    const finding = describe();
    const entry = this.found.get(identityOf(finding)) ?? { finding, bytes: new ByteSet() };
    this.found.set(identityOf(finding), entry);
    this.bySites.set(siteOf(later), (this.bySites.get(siteOf(later)) ?? new Map<number, Occurring>()).set(siteOf(earlier), entry));
    entry.bytes.add(address, size);
  }
}
