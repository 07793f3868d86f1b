// Turns what a trace says of regions into what a listener hears of flat memory.
import { type AccessKind, isAtomic, isWrite } from "../../runtime/backends/access.js";
import type { TraceEvent } from "../trace/event.js";
import { type AddressSpace, LINE_BYTES, PAGE_BYTES, UNMAPPED } from "./address-space.js";
import { Access, type Listener, type Sync } from "./listener.js";
import { originOf } from "./origin.js";
import type { Runner } from "./runners.js";
import type { Syncs } from "./syncs.js";

export class Memory {
  /** How many `Access` and `Atomic` events there have been, tracked or not. */
  accesses = 0;
  private readonly piece = new Access();
  private readonly lineBytes: number;

  constructor(private readonly space: AddressSpace, private readonly syncs: Syncs, private readonly listener: Listener) {
    this.lineBytes = listener.lineBytes ?? LINE_BYTES;
  }

  /** Tells of an access line by line. With a time, it is one to restore. */
  access(runner: Runner, event: TraceEvent, kind: AccessKind, time = 0, unacquired?: Sync): void {
    const { piece, listener, lineBytes } = this;
    piece.thread = runner.thread;
    piece.kind = kind;
    piece.number = this.accesses;
    piece.writes = isWrite(kind);
    piece.origin = originOf(event.site, runner.recorded, kind);
    piece.refused = time === 0 && event.refused;
    piece.unacquired = unacquired;
    piece.low = event.low;
    piece.high = event.high;
    for (let at = event.offset, end = at + event.size; at < end;) {
      piece.address = this.space.find(event.region, at);
      at += piece.size = Math.min(end - at, lineBytes - (piece.address & (lineBytes - 1)));
      piece.goesOn = at < end && (at & (PAGE_BYTES - 1)) !== 0;
      piece.hasValue = time === 0 && event.hasValue && piece.size === event.size;
      if (time !== 0) listener.restore?.(piece, time);
      else if (isAtomic(kind)) listener.atomic?.(piece);
      else listener.access(piece);
    }
  }

  stored({ thread }: Runner, { region, offset, size, low, high }: TraceEvent): void {
    if (this.listener.stored === undefined) return;
    const address = this.space.find(region, offset);
    if ((address & (this.lineBytes - 1)) + size <= this.lineBytes) this.listener.stored(thread, address, size, low, high);
  }

  clear(region: number, start: number, length: number): void {
    this.space.forEachPart(start, length, (offset, size) => {
      const address = this.space.find(region, offset);
      if (address === UNMAPPED) return;
      this.listener.clear(address, size);
      this.syncs.clear(address, size);
    });
  }

  copy({ region, offset: start, size: length, targetRegion, targetOffset }: TraceEvent): void {
    const { space, listener } = this;
    const distance = targetOffset - start;
    const parts: [offset: number, size: number][] = [];
    space.forEachPart(start, length, (offset, size) => space.forEachPart(offset + distance, size, (target, common) => parts.push([target - distance, common])));
    for (const [offset, size] of distance > 0 ? parts.reverse() : parts) {
      const from = space.find(region, offset);
      const to = space.find(targetRegion, offset + distance);
      if (from === UNMAPPED) {
        this.clear(targetRegion, offset + distance, size);
        continue;
      }
      if (listener.copy) listener.copy(from, to, size);
      else listener.clear(to, size);
      this.syncs.copy(from, to, size);
    }
  }
}
