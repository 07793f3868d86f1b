// Which region of the detector stands for each SharedArrayBuffer.
import type { Site } from "../abi.js";
import { NativeSharedArrayBuffer, getterOf } from "../memory/natives.js";
import type { Region } from "../region.js";
import { run } from "../run.js";
import { replaceConstructor } from "./replace.js";

/** Buffers are often made in a small helper, whose line alone would say little. */
const CREATION_FRAMES = 3;

export const creationSite = (): Site => run.sites.fromStack(CREATION_FRAMES);

export const sharedByteLength = getterOf<number>(NativeSharedArrayBuffer.prototype, "byteLength");
export const isGrowable = getterOf<boolean>(NativeSharedArrayBuffer.prototype, "growable");
const maxByteLength = getterOf<number>(NativeSharedArrayBuffer.prototype, "maxByteLength");

const Bytes = Uint8Array;

/** False until this thread has shared memory, which lets a program that shares nothing skip every look-up. */
export let anyShared = false;
let trackFromBirth = false;
let recordFromBirth = false;
let inPlatform = false;

function refuseIfTooLarge(bytes: number): void {
  const { maxBuffer } = run.options;
  if (bytes <= maxBuffer * 2 ** 20) return;
  throw new RangeError(`lard: a shared buffer that can hold ${bytes} bytes is over the limit of ${maxBuffer} MiB. --max-buffer raises it.`);
}

/** A block of shared memory, however many wrappers this thread has of it. */
export class SharedMemory {
  /**
   * Absent while only the thread that made the memory can reach it. Any other learns of it from a message, and so comes
   * after all accesses until then: they need no history (Wood 2014, §5.4.1).
   */
  private region: Region | undefined;
  /** Its latest wrapper in this thread, which for WebAssembly is the largest. */
  private buffer: SharedArrayBuffer | undefined = undefined;
  /** False while none of its wrappers can grow, which is slow to ask for each new view. */
  mayGrow = false;

  constructor(readonly capacity: number, private readonly createdAt: Site, region?: Region) {
    this.region = region;
    anyShared = true;
  }

  /** The region, if accesses need checks. */
  get tracked(): Region | undefined {
    return this.region ?? (trackFromBirth || ((recordFromBirth || !run.uses("privacy")) && this.createdAt !== 0) ? this.share() : undefined);
  }

  /** The region, from now on. */
  share(): Region {
    if (this.region === undefined) {
      refuseIfTooLarge(this.capacity);
      this.region = run.lard.createRegion(this.capacity, this.createdAt);
      this.region.handle.sharedIn = { slot: run.lard.thread.slot, time: run.lard.thread.time };
      this.showContents();
    }
    return this.region;
  }

  wrappedBy(buffer: SharedArrayBuffer): void {
    this.buffer = buffer;
    this.mayGrow ||= isGrowable(buffer);
    this.showContents();
  }

  private showContents(): void {
    if (this.region === undefined || this.buffer === undefined) return;
    if (run.lard.recording || run.options.ifConditions) this.region.contents = new Bytes(this.buffer);
  }
}

/** Keyed by SharedArrayBuffer or WebAssembly.Memory. */
const memories = new WeakMap<object, SharedMemory>();
const knownMemory = memories.get.bind(memories);
const setMemory = memories.set.bind(memories);

/** Makes a buffer or WebAssembly.Memory a wrapper of `memory`. */
export function tie(holder: object, memory: SharedMemory): void {
  setMemory(holder, memory);
  if (isSharedArrayBuffer(holder)) memory.wrappedBy(holder);
}

/** For a trace, which holds every access to the buffers that the program makes. */
export function recordPrivateMemory(): void {
  recordFromBirth = true;
}

/** For when logical threads may share this host, and so reach its memory with no message. */
export function trackPrivateMemory(): void {
  trackFromBirth = true;
  run.noteClient();
}

/** Ordinary buffers of other realms, and the platform's own. */
const unshared = new WeakSet<object>();

/** The buffers that `work` makes are the platform's, so what is done to them is neither recorded nor orders anything. */
export function asPlatform<Result>(work: () => Result): Result {
  try {
    inPlatform = true;
    return work();
  } finally {
    inPlatform = false;
  }
}

export function isSharedArrayBuffer(value: object): value is SharedArrayBuffer {
  if (unshared.has(value)) return false;
  try {
    sharedByteLength(value);
    return true;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    unshared.add(value);
    return false;
  }
}

/** The memory of a buffer of any kind, or nothing if it is not shared. */
export function memoryOfBuffer(buffer: object): SharedMemory | undefined {
  // The brand check throws, which is slow, so common buffers are ruled out first.
  if (buffer instanceof ArrayBuffer) return undefined;
  const known = knownMemory(buffer);
  if (known !== undefined || !isSharedArrayBuffer(buffer)) return known;
  const memory = new SharedMemory(maxByteLength(buffer), 0);
  tie(buffer, memory);
  return memory;
}

/** The memory that `holder` is already known to wrap. */
export const memoryOf: (holder: object) => SharedMemory | undefined = knownMemory;

export function interceptBuffers(realm: object = globalThis): void {
  replaceConstructor(realm, "SharedArrayBuffer", (native, args, newTarget) => {
    const buffer = Reflect.construct(native, args, newTarget) as SharedArrayBuffer;
    if (inPlatform) unshared.add(buffer);
    else tie(buffer, new SharedMemory(maxByteLength(buffer), creationSite()));
    return buffer;
  });
}
