// Gives the regions of a trace physical addresses, a page at a time and in the order of first use, as a kernel would.
// A region's last page takes only the lines that it needs, so small buffers lie side by side.
import { TraceError } from "../trace/chunks.js";
import type { Definitions } from "../trace/definitions.js";
import type { Address } from "./listener.js";

export const PAGE_BYTES = 4096;
export const LINE_BYTES = 64;
export const UNMAPPED = -1;

/** What is above is left for synchronization that has no memory of its own. */
export const DATA_LIMIT = 2 ** 31 - 2 ** 28;

export interface Place {
  region: number;
  offset: number;
}

const roundUp = (bytes: number, grain: number): number => Math.ceil(bytes / grain) * grain;

export class AddressSpace {
  /** How much has been given out. */
  bytes = 0;
  private readonly pages: (Address | undefined)[][] = [];
  private readonly mapped: (Place & { address: Address })[] = [];

  constructor(private readonly definitions: Definitions, private readonly traceName: string) {}

  find(region: number, offset: number): Address {
    const page = this.pages[region]?.[Math.floor(offset / PAGE_BYTES)];
    return page === undefined ? UNMAPPED : page + (offset & (PAGE_BYTES - 1));
  }

  map(region: number, offset: number): Address {
    const address = this.find(region, offset);
    return address === UNMAPPED ? this.addPage(region, Math.floor(offset / PAGE_BYTES)) + (offset & (PAGE_BYTES - 1)) : address;
  }

  /** Visits each part of a range that lies within one page. */
  forEachPart(offset: number, size: number, visit: (offset: number, size: number) => void): void {
    for (let at = offset, end = offset + size, length: number; at < end; at += length) {
      visit(at, (length = Math.min(end - at, PAGE_BYTES - (at & (PAGE_BYTES - 1)))));
    }
  }

  placeOf(address: Address): Place | undefined {
    const { mapped } = this;
    if (address >= this.bytes) return undefined;
    let low = 0;
    for (let high = mapped.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (mapped[middle].address <= address) low = middle;
      else high = middle;
    }
    return { region: mapped[low].region, offset: mapped[low].offset + address - mapped[low].address };
  }

  private addPage(region: number, page: number): Address {
    const offset = page * PAGE_BYTES;
    const size = Math.min(PAGE_BYTES, roundUp(this.definitions.regions[region]!.byteLength - offset, LINE_BYTES));
    const address = size === PAGE_BYTES ? roundUp(this.bytes, PAGE_BYTES) : this.bytes;
    if (address + size > DATA_LIMIT) throw new TraceError(`${this.traceName} touches more than the ${DATA_LIMIT / 2 ** 30} GiB of memory that the models have`);
    this.bytes = address + size;
    this.mapped.push({ region, offset, address });
    return ((this.pages[region] ??= [])[page] = address | 0);
  }
}
