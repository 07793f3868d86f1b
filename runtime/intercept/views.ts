// Turns accesses to typed arrays and DataViews into accesses to bytes of a region.
import type { ElementChecks, Site } from "../abi.js";
import { type AccessKind, READ, WRITE } from "../backends/access.js";
import type { Shortcut } from "../backends/backend.js";
import { TypedArrayPrototype, getterOf } from "../memory/natives.js";
import { run } from "../run.js";
import { Usage, use } from "../usage.js";
import { type SharedMemory, anyShared, isGrowable, isSharedArrayBuffer, memoryOf, memoryOfBuffer, sharedByteLength } from "./buffers.js";
import { callerSite } from "./call-site.js";
import { toIndex, toPropertyKey } from "./keys.js";
import { ViewCache } from "./view-cache.js";

const { isView } = ArrayBuffer;
const typeName = getterOf<string | undefined>(TypedArrayPrototype, Symbol.toStringTag);

function gettersOf(prototype: object): { buffer(view: unknown): object; byteOffset(view: unknown): number; byteLength(view: unknown): number } {
  return { buffer: getterOf(prototype, "buffer"), byteOffset: getterOf(prototype, "byteOffset"), byteLength: getterOf(prototype, "byteLength") };
}

const TYPED_ARRAY = gettersOf(TypedArrayPrototype);
const DATA_VIEW = gettersOf(DataView.prototype);

const SHIFTS: Record<string, number> = {
  Int8Array: 0, Uint8Array: 0, Uint8ClampedArray: 0,
  Int16Array: 1, Uint16Array: 1, Float16Array: 1,
  Int32Array: 2, Uint32Array: 2, Float32Array: 2,
  Float64Array: 3, BigInt64Array: 3, BigUint64Array: 3,
};

/** Counting would slow the common path, so only `--stats` does it. */
class CountedShortcut implements Shortcut {
  constructor(private readonly inner: Shortcut) {}

  tryAccess(index: number, site: Site): boolean {
    const isDone = this.inner.tryAccess(index, site);
    if (isDone) use(Usage.Shortcuts);
    return isDone;
  }

  tryAgain(index: number, site: Site): boolean {
    return this.inner.tryAgain(index, site);
  }
}

/** A suppressed access must not stand for one that is not. */
const skipsRepeats = (): boolean => run.uses("covers") && run.suppressions.count === 0;

/** A typed array, DataView or whole buffer over shared memory. */
export class SharedView implements ElementChecks {
  private reader: Shortcut | undefined = undefined;
  private writer: Shortcut | undefined = undefined;

  constructor(
    readonly memory: SharedMemory,
    /** The typed array's class, such as `Int32Array`. */
    readonly type: string | undefined,
    readonly byteOffset: number,
    /** log2 of the size of an element. */
    readonly shift: number,
    private knownByteLength: number,
    /** Present if the view may grow with its buffer. */
    private readonly measure: (() => number) | undefined,
  ) {}

  get byteLength(): number {
    return this.measure === undefined ? this.knownByteLength : this.measure();
  }

  get canGrow(): boolean {
    return this.measure !== undefined;
  }

  /** Where an element is in the region. */
  offsetOf(index: number): number {
    return this.byteOffset + index * (1 << this.shift);
  }

  // These two are inlined at every access of the program, so they stay as short as they can.

  read<Key>(key: Key, site: Site): Key {
    return this.reader !== undefined && this.reader.tryAccess(key as number, site) === true ? key : this.check(key, READ, site);
  }

  write<Key>(key: Key, site: Site): Key {
    return this.writer !== undefined && this.writer.tryAccess(key as number, site) === true ? key : this.check(key, WRITE, site);
  }

  /** Checks and records an access to the bytes `[start, end)` of the view. */
  access(start: number, end: number, kind: AccessKind, site: Site): void {
    const region = this.memory.tracked;
    if (region === undefined || start >= end) return;
    run.lard.access(region, this.byteOffset + start, this.byteOffset + end, kind, site || callerSite(), this);
  }

  /** Raises the race that `access` would, and records nothing. */
  probe(start: number, end: number, kind: AccessKind, site: Site): void {
    const region = this.memory.tracked;
    if (region === undefined || start >= end) return;
    run.lard.probe(region, this.byteOffset + start, this.byteOffset + end, kind, site || callerSite(), this);
  }

  /** Written out in full: V8 does not inline a function this long, and so leaves the program's loops small. */
  private check<Key>(key: Key, kind: AccessKind, site: Site): Key {
    if ((kind === READ ? this.reader : this.writer)?.tryAgain(key as number, site)) return key;
    const region = this.memory.tracked;
    if (region === undefined) {
      use(Usage.Private);
      return key;
    }
    const converted = toPropertyKey(key);
    const size = 1 << this.shift;
    const start = toIndex(converted) * size;
    const { byteLength } = this;
    if (start >= 0 && start < byteLength) {
      if (byteLength !== this.knownByteLength) {
        this.knownByteLength = byteLength;
        this.reader = this.writer = undefined;
      }
      if (kind === READ && this.reader === undefined) {
        this.reader = run.lard.shortcut(region, this.byteOffset, this.knownByteLength, this.shift, READ, skipsRepeats());
        if (this.reader !== undefined && run.options.stats) this.reader = new CountedShortcut(this.reader);
        if (this.reader?.tryAccess(key as number, site)) return key;
      } else if (kind === WRITE && this.writer === undefined) {
        this.writer = run.lard.shortcut(region, this.byteOffset, this.knownByteLength, this.shift, WRITE, skipsRepeats());
        if (this.writer !== undefined && run.options.stats) this.writer = new CountedShortcut(this.writer);
        if (this.writer?.tryAccess(key as number, site)) return key;
      }
      run.lard.access(region, this.byteOffset + start, this.byteOffset + start + size, kind, site || callerSite(), this);
    }
    return converted as Key;
  }
}

export const bufferOf = (view: ArrayBufferView): object => (typeName(view) === undefined ? DATA_VIEW : TYPED_ARRAY).buffer(view);

function describe(view: ArrayBufferView): SharedView | undefined {
  const type = typeName(view);
  const getters = type === undefined ? DATA_VIEW : TYPED_ARRAY;
  const buffer = getters.buffer(view);
  const memory = memoryOfBuffer(buffer);
  if (memory === undefined) return undefined;
  const measure = memory.mayGrow && isGrowable(buffer) ? (): number => getters.byteLength(view) : undefined;
  const shift = type === undefined ? 0 : SHIFTS[type];
  return new SharedView(memory, type, getters.byteOffset(view), shift, getters.byteLength(view), measure);
}

const views = new ViewCache(describe);

/** For a typed array over shared memory. */
export function sharedArray(value: unknown): SharedView | undefined {
  if (!anyShared || !isView(value)) return undefined;
  const view = views.get(value);
  return view?.type === undefined ? undefined : view;
}

/** For a typed array or DataView over shared memory, or a SharedArrayBuffer. */
export function sharedView(value: unknown): SharedView | undefined {
  if (!anyShared) return undefined;
  if (isView(value)) return views.get(value);
  const memory = memoryOf(value as object);
  if (memory === undefined || !isSharedArrayBuffer(value as object)) return undefined;
  return new SharedView(memory, undefined, 0, 0, sharedByteLength(value), undefined);
}
