import type { Site } from "../abi.js";
import type { AccessKind, PastAccess } from "../backends/access.js";
import type { Hooks, Purpose, Stall, Subject, TrackedElements, TrackedMemory } from "../hooks.js";
import * as natives from "../memory/natives.js";
import type { Options } from "../options.js";
import type { Region } from "../region.js";
import { hideFrames } from "../report/stack.js";
import { run } from "../run.js";
import { HostField } from "../sync/hosts.js";
import { type Thread, type ThreadId, ThreadKind } from "../sync/threads.js";
import { trackPrivateMemory } from "./buffers.js";
import { recognize, siteOfField } from "./fields.js";
import { ElementWindow } from "./tracked-elements.js";
import { sharedView } from "./views.js";
import { waits } from "./waits.js";

class RegionWindow implements TrackedMemory {
  constructor(private readonly region: Region, private readonly base: number) {}

  access(start: number, end: number, kind: AccessKind, site: Site, subject?: Subject): void {
    const { base } = this;
    const shifted = subject === undefined || base === 0 ? subject : { describe: (offset: number) => subject.describe(offset - base) };
    if (start < end) run.lard.access(this.region, base + start, base + end, kind, site, shifted);
  }

  elements(shift: number, kind: AccessKind): TrackedElements {
    const { region, base } = this;
    return new ElementWindow(this, 1 << shift, kind, (bytes) => run.lard.shortcut(region, base, Math.min(bytes, region.handle.byteLength - base), shift, kind));
  }

  restore(access: PastAccess): void {
    run.lard.restoreHistory(this.region, { ...access, start: this.base + access.start, end: this.base + access.end });
  }

  clearHistory(start: number, end: number): void {
    if (start < end) run.lard.clearHistory(this.region, this.base + start, this.base + end);
  }

  copyHistory(start: number, end: number, target: RegionWindow, to: number): void {
    if (start < end) run.lard.copyHistory(this.region, this.base + start, this.base + end, target.region, target.base + to);
  }

  acquire(offset: number, shift: number, purpose: Purpose, site: Site): void {
    run.lard.acquire(this.region, this.base + offset, shift, { purpose, site });
  }

  release(offset: number, shift: number, purpose: Purpose, site: Site, replace = false): void {
    run.hosts.count(HostField.Progress);
    run.lard.release(this.region, this.base + offset, shift, { purpose, site }, replace);
  }
}

/** A class, because V8 keeps an object literal that has getters as a hash table, and inlines nothing through it. */
class DetectorHooks implements Hooks {
  readonly unseen = natives;
  readonly siteOf = siteOfField;
  readonly recognize = recognize;
  readonly hideFrames = hideFrames;

  get options(): Options {
    return run.options;
  }

  get thread(): Thread {
    return run.lard.thread;
  }

  get tracking(): boolean {
    return run.lard.tracking;
  }

  get recording(): boolean {
    return run.lard.recording;
  }

  memory(value: unknown): TrackedMemory | undefined {
    const view = sharedView(value);
    return view && new RegionWindow(view.memory.share(), view.byteOffset);
  }

  untracked<Result>(work: () => Result): Result {
    return run.lard.untracked(work);
  }

  stall<Result>(stall: Stall, poll: (lookedInVain?: () => void) => Result): Result {
    return waits === undefined ? poll() : waits.stall(stall, poll);
  }

  forkThread(kind: "thread" | "task", site: Site): ThreadId {
    return run.lard.forkThread(kind === "task" ? ThreadKind.Task : ThreadKind.Logical, site);
  }

  isThread(id: number): boolean {
    return run.threads.isLogical(id);
  }

  switchThread(id: ThreadId): ThreadId {
    return run.lard.switchThread(id);
  }

  joinThread(id: ThreadId): void {
    run.lard.joinThread(id);
  }

  dropThread(id: ThreadId): void {
    run.threads.drop(id);
  }
}

const hooks = new DetectorHooks();

/** A client of the hooks can run several threads on this host, so memory that never left it needs checks too. */
export function connectHooks(): Hooks {
  trackPrivateMemory();
  return hooks;
}
