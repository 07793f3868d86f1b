// Keeps the footprints of a sample of each lock's critical sections. Whether a section is kept depends only on its thread
// and on how many that thread has had, and not on the order in which threads happened to get the lock.
import { type Access, type Episode, type Listener, Role, type Sync, type Thread } from "../../execution/listener.js";
import { type Origin, recordedThreadOf } from "../../execution/origin.js";
import { type Census, LockNumbers } from "../census.js";
import { Footprint } from "../footprint.js";
import { type Moment, Order } from "../order.js";
import { scramble } from "../scramble.js";

const MOST_SECTIONS = 2048;
const MOST_SPOTS = 2 ** 18;
/** However large they are, it takes a few to have a pair. */
const FEWEST_SECTIONS = 16;
/** Of a section with more, the rest is not looked at. */
const MOST_SPOTS_IN_SECTION = 2 ** 17;

export interface Section extends Moment {
  readonly lock: number;
  readonly rank: number;
  /** Changes when a collector moves objects, after which the same address means something else. */
  readonly layout: number;
  readonly footprint: Footprint;
}

class Sample {
  sections: Section[] = [];
  /** Only a section whose rank is below this is kept. */
  limit = 1;
  private spots = 0;

  add(section: Section): void {
    if (section.rank >= this.limit) return;
    this.sections.push(section);
    this.spots += section.footprint.spots;
    while (this.sections.length > MOST_SECTIONS || (this.spots > MOST_SPOTS && this.sections.length > FEWEST_SECTIONS)) {
      this.limit /= 2;
      this.sections = this.sections.filter(({ rank }) => rank < this.limit);
      this.spots = this.sections.reduce((sum, { footprint }) => sum + footprint.spots, 0);
    }
  }
}

class Sampler implements Listener {
  readonly samples: Sample[];
  private readonly order = new Order();
  private readonly numbers = new LockNumbers();
  private readonly open: (Section[] | undefined)[] = [];
  /** By the thread's number in the trace. */
  private readonly counts: (number | undefined)[] = [];
  private layout = 0;

  constructor(private readonly census: Census) {
    this.samples = census.lockGroups.all.map(() => new Sample());
  }

  access(access: Access): void {
    const open = this.open[access.thread];
    if (open !== undefined) for (const { footprint } of open) if (footprint.spots < MOST_SPOTS_IN_SECTION) footprint.add(access);
  }

  atomic(access: Access): void {
    if (this.open[access.thread]?.length && !this.census.isMechanism(access.address)) this.access(access);
  }

  lock(thread: Thread, sync: Sync, origin: Origin): void {
    const lock = this.numbers.of(sync);
    if (!this.census.locks[lock].isShared) return;
    const taker = recordedThreadOf(origin);
    const rank = scramble(taker, (this.counts[taker] = (this.counts[taker] ?? 0) + 1));
    if (rank < this.sampleOf(lock).limit) (this.open[thread] ??= []).push({ ...this.order.momentOf(thread), lock, rank, layout: this.layout, footprint: new Footprint() });
  }

  unlock(thread: Thread, sync: Sync): void {
    const lock = this.numbers.of(sync);
    const index = this.open[thread]?.findIndex((section) => section.lock === lock) ?? -1;
    if (index >= 0) this.sampleOf(lock).add(this.open[thread]!.splice(index, 1)[0]);
  }

  end(thread: Thread): void {
    for (const section of this.open[thread]?.splice(0) ?? []) this.sampleOf(section.lock).add(section);
  }

  acquire(thread: Thread, sync: Sync): void {
    if (sync.role === Role.Message) this.order.learn(thread, sync);
  }

  release(thread: Thread, sync: Sync): void {
    if (sync.role === Role.Message) this.order.publish(thread, sync);
  }

  arrive(thread: Thread, episode: Episode): void {
    this.order.publish(thread, episode);
  }

  depart(thread: Thread, episode: Episode): void {
    this.order.learn(thread, episode);
  }

  clear(): void {}

  copy(): void {
    this.layout++;
  }

  private sampleOf(lock: number): Sample {
    return this.samples[this.census.lockGroups.at(this.census.locks[lock].site).index];
  }
}

/** For each group of locks, in a random order. */
export function sampleSections(census: Census): Section[][] {
  const sampler = new Sampler(census);
  if (census.locks.some(({ isShared }) => isShared)) census.execution.play(sampler);
  return sampler.samples.map(({ sections }) => sections.sort((a, b) => a.rank - b.rank));
}
