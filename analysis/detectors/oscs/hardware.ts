// OSCS-HW (§4): the histories of OSCS-Opt, for shared blocks only, in each core's access history buffer.
import type { Access, Address, Sync, Thread } from "../../execution/listener.js";
import { Placement } from "../../machine/placement.js";
import type { Outcome } from "../model.js";
import { type ByteMask, WORD_SHIFT } from "../racesmm/byte-mask.js";
import { Chip, type ChipConfig } from "../racesmm/chip.js";
import { BoundedClocks } from "../racesmm/clocks.js";
import type { Tag } from "../racesmm/history-buffer.js";
import { History } from "./history.js";
import type { Variant } from "./variant.js";

/** The 9 KB of Table 1, over its 256 entries. */
const ENTRY_BYTES = 36;

export class Hardware implements Variant {
  readonly keepsTwo = true;
  readonly nests = false;
  readonly clocks: BoundedClocks;
  private readonly chip: Chip<History>;
  private readonly placement: Placement;
  private transfers = 0;

  /** Throws `MachineError`. */
  constructor(config: ChipConfig) {
    this.chip = new Chip(config, ENTRY_BYTES, () => new History());
    this.clocks = new BoundedClocks(config.clockBits, () => this.chip.flush());
    this.placement = new Placement(config.cores);
  }

  perform(access: Access): boolean {
    return this.chip.access(this.placement.run(access.thread), access);
  }

  historyOf(thread: Thread, word: Tag, bytes: ByteMask): History {
    const own = this.chip.buffers[this.placement.run(thread)];
    const misses = own.find(word) === undefined;
    const history = own.use(word);
    if (misses) this.takeOver(word, history);
    history.keepOnly(bytes);
    return history;
  }

  accessClock(thread: Thread, sync: Sync, writes: boolean): void {
    this.chip.accessClock(this.placement.run(thread), sync, writes);
  }

  clear(address: Address, size: number): void {
    this.chip.clear(address >> WORD_SHIFT, (address + size - 1) >> WORD_SHIFT);
  }

  outcome(): Outcome {
    const { chip } = this;
    return {
      statistics: { "AHB transfers": this.transfers, "AHB evictions": chip.evictions, "vector clock accesses": chip.clockAccesses, "clock overflows": this.clocks.overflows },
      metadataBytes: chip.metadataBytes,
      cycles: chip.cycles,
    };
  }

  /** Reads change an entry too, so it has one copy, which goes to the core that asks. */
  private takeOver(word: Tag, history: History): void {
    for (const buffer of this.chip.buffers) {
      const remote = buffer.find(word);
      if (remote === undefined || remote === history) continue;
      history.swapWith(remote);
      buffer.drop(word, word);
      this.transfers++;
      return this.chip.roundTrip(ENTRY_BYTES);
    }
    this.chip.roundTrip(0);
  }
}
