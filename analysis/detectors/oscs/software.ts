// OSCS-Base (§3.2) and OSCS-Opt (§3.4), whose histories are in memory and are never evicted.
import type { Access, Address, Thread } from "../../execution/listener.js";
import type { Outcome } from "../model.js";
import { WORD_SHIFT, bytesOf } from "../racesmm/byte-mask.js";
import { BoundedClocks } from "../racesmm/clocks.js";
import { type Tag, UnboundedBuffer } from "../racesmm/history-buffer.js";
import { History, forgetOwn } from "./history.js";
import type { Variant } from "./variant.js";

const CLOCK_BITS = 31;
/** A timestamp and a critical section (§5.5). */
const ACCESS_BYTES = 6;
const THREAD_ID_BYTES = 1;

abstract class Software {
  readonly nests = true;
  protected readonly histories = new UnboundedBuffer(() => new History());
  readonly clocks = new BoundedClocks(CLOCK_BITS, () => this.histories.flush());

  perform({ thread }: Access): boolean {
    this.clocks.include(thread);
    return true;
  }

  historyOf(_thread: Thread, word: Tag): History {
    return this.histories.use(word);
  }

  clear(address: Address, size: number): void {
    this.histories.drop(address >> WORD_SHIFT, (address + size - 1) >> WORD_SHIFT);
  }
}

export class Base extends Software implements Variant {
  readonly keepsTwo = false;

  constructor(private readonly memoryBytes: number) {
    super();
  }

  /** It becomes its thread's most recent access, and having no lock, matches nothing. */
  unguarded(access: Access): void {
    for (let word = access.address >> WORD_SHIFT, last = (access.address + access.size - 1) >> WORD_SHIFT; word <= last; word++) {
      const history = this.histories.find(word);
      if (history !== undefined) forgetOwn(access.writes ? history.writes : history.reads, access.thread, bytesOf(access, word, WORD_SHIFT));
    }
  }

  outcome(): Outcome {
    return { statistics: {}, metadataBytes: this.memoryBytes * this.clocks.threads * 2 * ACCESS_BYTES };
  }
}

export class Opt extends Software implements Variant {
  readonly keepsTwo = true;

  outcome(): Outcome {
    const bytes = this.histories.capacity << WORD_SHIFT;
    return { statistics: { "bytes with a history": bytes }, metadataBytes: bytes * 4 * (ACCESS_BYTES + THREAD_ID_BYTES) };
  }
}
