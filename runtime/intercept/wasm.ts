// A shared WebAssembly.Memory is one block of memory behind a new buffer each time that it grows.
import { run } from "../run.js";
import { SharedMemory, creationSite, isSharedArrayBuffer, memoryOf, tie } from "./buffers.js";
import { type Constructor, replaceConstructor, replaceGetter } from "./replace.js";

export const MAX_MEMORY_BYTES = 2 ** 32;

export function interceptWasmMemory(namespace: unknown = Reflect.get(globalThis, "WebAssembly")): void {
  const wasm = namespace as { Memory: Constructor; Instance: Constructor } | undefined;
  if (wasm === undefined) return;

  replaceGetter(wasm.Memory.prototype, "buffer", (native) => ({ get(this: object): object {
    const buffer = native.call(this) as object;
    if (!(buffer instanceof ArrayBuffer) && memoryOf(buffer) === undefined && isSharedArrayBuffer(buffer)) {
      const memory = memoryOf(this) ?? new SharedMemory(MAX_MEMORY_BYTES, creationSite());
      tie(this, memory);
      tie(buffer, memory);
      run.noteWasmThreads();
    }
    return buffer;
  } }).get);

  // A memory can be posted before anyone asks for its buffer, so we ask as soon as the program can reach it.
  const notice = (memory: object): unknown => Reflect.get(wasm.Memory.prototype, "buffer", memory);

  replaceConstructor(wasm, "Memory", (native, args, newTarget) => {
    const memory = Reflect.construct(native, args, newTarget) as object;
    notice(memory);
    return memory;
  });

  const searched = new WeakSet<object>();
  replaceGetter(wasm.Instance.prototype, "exports", (native) => ({ get(this: object): object {
    const exports = native.call(this) as object;
    if (searched.has(exports)) return exports;
    searched.add(exports);
    for (const value of Object.values(exports)) if (value instanceof wasm.Memory) notice(value);
    return exports;
  } }).get);
}
