import fs from "node:fs";
import { NativeSharedArrayBuffer, wait } from "../memory/natives.js";

/** As it was before interception, and before any mock of the program's. */
const { writeSync } = fs;

/** Waits for a full pipe to drain, and gives up on a closed one. */
export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      wait(new Int32Array(new NativeSharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
