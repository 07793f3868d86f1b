// Chooses the memory in which to look for false sharing: the busiest blocks that threads share, and a sample of the rest.
import type { Access } from "../../execution/listener.js";
import { scramble } from "../scramble.js";

export const BLOCK_BYTES = 1024;

const BUSIEST_BLOCKS = 128;
const SAMPLED_BLOCKS = 128;

const IS_WRITTEN = 1;
const IS_SHARED = 2;

export class Heat {
  private readonly accesses: Float64Array;
  private readonly lastThreads: Int32Array;
  private readonly flags: Uint8Array;

  constructor(bytes: number) {
    const blocks = Math.ceil(bytes / BLOCK_BYTES);
    this.accesses = new Float64Array(blocks);
    this.lastThreads = new Int32Array(blocks);
    this.flags = new Uint8Array(blocks);
  }

  add({ address, thread, writes }: Access): void {
    const block = Math.floor(address / BLOCK_BYTES);
    if (this.accesses[block]++ > 0 && this.lastThreads[block] !== thread) this.flags[block] |= IS_SHARED;
    if (writes) this.flags[block] |= IS_WRITTEN;
    this.lastThreads[block] = thread;
  }

  /** For each block, how many it stands for, or 0 if it is not looked at. */
  weights(): Float32Array {
    const { accesses, flags } = this;
    const shared: number[] = [];
    flags.forEach((own, block) => own === (IS_WRITTEN | IS_SHARED) && shared.push(block));
    shared.sort((a, b) => accesses[b] - accesses[a] || scramble(a) - scramble(b));
    const weight = Math.max(1, (shared.length - BUSIEST_BLOCKS) / SAMPLED_BLOCKS);
    const weights = new Float32Array(flags.length);
    shared.forEach((block, rank) => (weights[block] = rank < BUSIEST_BLOCKS ? 1 : scramble(block, 1) * weight < 1 ? weight : 0));
    return weights;
  }
}
