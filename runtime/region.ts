// A region is one block of shared memory as the detector sees it: access histories and the clocks of its cells.
//
// Its shadow is in a heap that travels with the program's buffer, so the garbage collector frees both together.
import type { Site } from "./abi.js";
import type { Slot, Time } from "./backends/access.js";
import type { Backend, History } from "./backends/backend.js";
import { type Address, Heap } from "./memory/heap.js";
import { Cells } from "./sync/cells.js";
import { Usage, use } from "./usage.js";

/** What another host needs to open a region. It can be cloned. */
export interface RegionHandle {
  shadow: SharedArrayBuffer;
  byteLength: number;
  createdAt: Site;
  history: Address;
  cells: Address;
  /** What a trace calls the region. */
  number?: number;
  /** The epoch of the thread that made the memory, when it first needed a history. */
  sharedIn?: { slot: Slot; time: Time };
}

const countShadow = (bytes: number): void => use(Usage.ShadowBytes, bytes);

export class Region {
  readonly byteLength: number;
  readonly createdAt: Site;
  readonly history: History;
  readonly cells: Cells;
  /** The program's own bytes, while a trace or `--if-conditions` wants their values. */
  contents: Uint8Array | undefined = undefined;

  constructor(backend: Backend, readonly handle: RegionHandle, heap = new Heap(handle.shadow, countShadow)) {
    this.byteLength = handle.byteLength;
    this.createdAt = handle.createdAt;
    this.history = backend.openHistory(heap, handle.history, handle.byteLength);
    this.cells = new Cells(heap, handle.cells, handle.byteLength);
  }
}

/** Address space only: what is not touched costs nothing. */
let reservedPerByte = 1024;

/** For a platform with little address space. */
export function limitReservations(perByte: number): void {
  reservedPerByte = perByte;
}

// Small regions share a heap, since a process can have only so many mappings. It is freed with the last of them.
const SHARED_HEAP_BYTES = 2 ** 18;
const SHARED_HEAP_REGIONS = 256;

export class RegionAllocator {
  private heap: Heap | undefined;
  private bytes = 0;
  private regions = 0;

  constructor(private readonly backend: Backend) {}

  create(byteLength: number, createdAt: Site): Region {
    const heap = byteLength > SHARED_HEAP_BYTES ? Heap.create(byteLength * reservedPerByte, countShadow) : this.sharedHeap(byteLength);
    use(Usage.SharedBytes, byteLength);
    const history = this.backend.createHistory(heap, byteLength);
    const cells = Cells.create(heap, byteLength);
    return new Region(this.backend, { shadow: heap.buffer, byteLength, createdAt, history, cells }, heap);
  }

  private sharedHeap(byteLength: number): Heap {
    this.bytes += byteLength;
    if (this.heap === undefined || this.bytes > SHARED_HEAP_BYTES || ++this.regions >= SHARED_HEAP_REGIONS) {
      this.heap = Heap.create(SHARED_HEAP_BYTES * reservedPerByte, countShadow);
      this.bytes = byteLength;
      this.regions = 0;
    }
    return this.heap;
  }
}
