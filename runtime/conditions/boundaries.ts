// For `--record`: puts each branch that depends on shared memory into the trace, and says which reads in it test again.
import type { Site } from "../abi.js";
import type { Region } from "../region.js";
import { run } from "../run.js";
import type { BranchLog, BranchUser } from "../trace/branches.js";
import { MAX_BRANCHES } from "../trace/format.js";
import { type Dependence, Role } from "./abi.js";
import type { Expression } from "./expression.js";
import type { Reading } from "./reading.js";
import { currentRole } from "./roles.js";
import { liveReadings } from "./watch.js";

class Branch implements Dependence {
  isPaused = false;

  /** `confirmed` is the same test's dependence under `--if-conditions`. */
  constructor(readonly number: number, readonly readings: Reading[], readonly site: Site, private readonly confirmed: Dependence | undefined, private readonly owner: Boundaries) {}

  pause(): void {
    this.isPaused = true;
    this.confirmed?.pause();
  }

  resume(): void {
    this.isPaused = false;
    this.confirmed?.resume();
  }

  end(): void {
    this.owner.close(this, false);
    this.confirmed?.end();
  }

  dependsOn(region: Region, start: number, end: number): boolean {
    for (const reading of this.readings) if (reading.overlaps(region, start, end)) return true;
    return false;
  }
}

/** Resolving a site is slow. */
const lines = new Map<Site, string>();

function lineOf(site: Site): string {
  if (!lines.has(site)) lines.set(site, run.sites.resolve(site).map(({ file, line }) => `${line} ${file}`).at(0) ?? `${site}`);
  return lines.get(site)!;
}

/** A read in a function that the condition calls is not the condition's own, and may well be a spin. */
const isOnSameLine = (site: Site, other: Site): boolean => site !== other && lineOf(site) === lineOf(other);

export class Boundaries implements BranchUser {
  /** The oldest first. */
  private readonly branches: Branch[] = [];
  private readonly freeNumbers = Array.from({ length: MAX_BRANCHES }, (_, index) => MAX_BRANCHES - 1 - index);
  /** For each test, the sites whose role is known. */
  private readonly judged = new Map<Site, Set<Site>>();

  constructor(readonly log: BranchLog) {
    log.user = this;
  }

  /** For a reading that has just been made, by an expression that began after `readsBefore`. */
  locate(reading: Reading, readsBefore: number): void {
    reading.recorded = this.log.find(reading, readsBefore, isOnSameLine);
  }

  open(expression: Expression, goesOn: boolean, site: Site, confirmed: Dependence | undefined): Dependence | undefined {
    const readings = liveReadings(expression);
    if (readings.length === 0 || !run.lard.tracking) return undefined;
    // A generator that is dropped never ends its branches.
    if (this.branches.length === MAX_BRANCHES) this.close(this.branches[0], false);
    const number = this.freeNumbers.at(-1)!;
    const branch = new Branch(number, readings, site, confirmed, this);
    this.log.watch(number, site, goesOn, readings);
    this.freeNumbers.pop();
    this.branches.push(branch);
    return branch;
  }

  close(branch: Branch, waits: boolean): void {
    const index = this.branches.lastIndexOf(branch);
    if (index < 0) return;
    this.log.unwatch(branch.number, waits);
    this.branches.splice(index, 1);
    this.freeNumbers.push(branch.number);
  }

  reads(region: Region, start: number, end: number, site: Site): void {
    for (const branch of this.branches) if (!branch.isPaused && branch.dependsOn(region, start, end)) this.judge(branch.site, site);
  }

  waits(region: Region, offset: number): void {
    for (const branch of this.branches.filter((each) => each.dependsOn(region, offset, offset + 1))) this.close(branch, true);
  }

  /** A role can take a stack to find, so the first read at a site stands for all. */
  private judge(test: Site, site: Site): void {
    let sites = this.judged.get(test);
    if (sites === undefined) this.judged.set(test, (sites = new Set()));
    if (sites.has(site)) return;
    sites.add(site);
    if (currentRole(site, test) === Role.Tested) this.log.retest(test, site);
  }
}
