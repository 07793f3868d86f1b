// Synthetic workloads in the manner of EigenBench, as Quislant's thesis (§7.1) describes and extends it. Each thread repeats
// a section, all under lock 0, that reads and writes a hot array which all share and a mild one of its own. Between
// sections it uses a third, private array.
//
// Departures:
// - The generator's own accesses are left out. The thesis's hardware tracked them, which made its sets larger.
// - The history of an array is that of the current section. The third array is as large as the mild one.
// - `run` is added, for the long runs of consecutive lines that the thesis finds in real programs (§4.2).
import { mix } from "../../../runtime/node/explore/dice.js";
import { DATA_LIMIT, PAGE_BYTES } from "../../execution/address-space.js";
import { WorkloadBuilder } from "./builder.js";
import type { Workload } from "./workload.js";

/** The defaults are the short transactions of Table 7.1, at their lowest contention. */
const DEFAULTS = {
  threads: 15,
  loops: 128,
  /** In elements. With elements of 64 bytes, the counts of accesses are the sizes of the sets in lines. */
  hot: 2 ** 17,
  mild: 2 ** 20,
  elementBytes: 4,
  hotReads: 45,
  hotWrites: 5,
  mildReads: 45,
  mildWrites: 5,
  outsideReads: 18,
  outsideWrites: 2,
  /** The chances that an access repeats an element (lct), and that it is a short jump from the last (lcs). */
  temporal: 0,
  spatial: 0,
  /** Each kind of access goes through this many consecutive elements before it chooses again. */
  run: 1,
  seed: 1,
};

export type EigenShape = typeof DEFAULTS;

/** Zipf's law: a jump of n elements is n times rarer than a jump of one. */
const JUMP_WEIGHTS = Array.from({ length: 16 }, (_, index) => 1 / (index + 1));

/** Expression 7.1, solved for the size of the hot array at which a section has this chance of a conflict. */
export function hotSizeFor(contention: number, { threads, hotReads, hotWrites }: Pick<EigenShape, "threads" | "hotReads" | "hotWrites">): number {
  return Math.ceil(((threads - 1) * hotWrites) / (1 - (1 - contention) ** (1 / (hotReads + hotWrites))));
}

interface Region {
  readonly start: number;
  readonly elements: number;
  readonly history: number[];
}

interface Action {
  readonly region: Region;
  readonly writes: boolean;
  readonly count: number;
}

class Walker {
  private drawn = 0;

  constructor(private readonly builder: WorkloadBuilder, private readonly thread: number, private readonly shape: EigenShape) {}

  /** Makes the accesses of all the actions, in random order. */
  perform(actions: readonly Action[]): void {
    const { elementBytes, run } = this.shape;
    const left = actions.map(({ count }) => count);
    const last = actions.map(() => 0);
    for (const { region } of actions) region.history.length = 0;
    while (left.some((count) => count > 0)) {
      const chosen = this.weighted(left);
      const { region, writes, count } = actions[chosen];
      const index = (count - left[chosen]--) % run === 0 ? this.indexIn(region) : (last[chosen] + 1) % region.elements;
      region.history.push((last[chosen] = index));
      this.builder.access(this.thread, region.start + index * elementBytes, elementBytes, writes);
    }
  }

  private indexIn({ elements, history }: Region): number {
    if (history.length > 0 && this.random() < this.shape.temporal) return history[Math.floor(this.random() * history.length)];
    if (history.length === 0 || this.random() >= this.shape.spatial) return Math.floor(this.random() * elements);
    const jump = (1 + this.weighted(JUMP_WEIGHTS)) % elements;
    return (history.at(-1)! + (this.random() < 0.5 ? jump : elements - jump)) % elements;
  }

  private weighted(weights: readonly number[]): number {
    let rest = this.random() * weights.reduce((sum, each) => sum + each);
    return weights.findIndex((weight) => (rest -= weight) < 0);
  }

  private random(): number {
    return mix(mix(this.shape.seed, this.thread), this.drawn++) / 2 ** 32;
  }
}

/** Throws `RangeError` if the arrays cannot be laid out. */
export function eigenBench(given: Partial<EigenShape> = {}): Workload {
  const shape = { ...DEFAULTS, ...given };
  const { threads, elementBytes } = shape;
  if (![1, 2, 4, 8, 16, 32, 64].includes(elementBytes)) throw new RangeError(`an element takes a power of two of bytes up to 64, not ${elementBytes}`);
  let end = 0;
  const allocate = (elements: number): Region => {
    const start = end;
    end += Math.ceil((elements * elementBytes) / PAGE_BYTES) * PAGE_BYTES;
    if (!(elements >= 1) || end > DATA_LIMIT) throw new RangeError(`an array needs an element, and all must fit in ${DATA_LIMIT} bytes`);
    return { start, elements, history: [] };
  };
  const both = (region: Region, reads: number, writes: number): Action[] => [{ region, writes: false, count: reads }, { region, writes: true, count: writes }];
  const builder = new WorkloadBuilder();
  const lock = builder.addLock();
  const hot = both(allocate(shape.hot), shape.hotReads, shape.hotWrites);
  for (let thread = 0; thread < threads; thread++) {
    const walker = new Walker(builder, thread, shape);
    const inside = [...hot, ...both(allocate(shape.mild), shape.mildReads, shape.mildWrites)];
    const outside = both(allocate(shape.mild), shape.outsideReads, shape.outsideWrites);
    for (let loop = 0; loop < shape.loops; loop++) {
      builder.lock(thread, lock);
      walker.perform(inside);
      builder.unlock(thread, lock);
      walker.perform(outside);
    }
  }
  return builder.finish();
}
