// A trace in either format that can be read any number of times.
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MAGIC } from "../../runtime/trace/format.js";
import { type ByteSource, TraceError, withFile } from "./chunks.js";
import { TraceReader } from "./reader.js";
import { StdReader } from "./std/reader.js";
import { peek } from "./sources.js";
import type { EventStream } from "./stream.js";

export interface Trace {
  /** What messages call it. */
  readonly name: string;
  /** Gives `work` the events from the start. */
  read<Result>(work: (events: EventStream) => Result): Result;
}

/** Hears how much of the file the present reading has taken, from 0 to 1. */
export type Progress = (share: number) => void;

export function readerFor(file: ByteSource): EventStream {
  const { head, source } = peek(file, MAGIC.length);
  if (head[0] === 0x1f && head[1] === 0x8b) throw new TraceError(`${file.name} is compressed with gzip. Unpack it first.`);
  const isOurs = head.length === 0 || head[0] === MAGIC[0] || MAGIC.slice(1).every((byte, i) => head[i + 1] === byte);
  return isOurs ? new TraceReader(source) : new StdReader(source);
}

function traceAt(path: string, name: string, progress: Progress | undefined): Trace {
  const { size } = statSync(path);
  return {
    name,
    read: (work) => withFile(path, (file) => {
      let position = 0;
      // A run may still be writing the file, and every reading must see the same events.
      const read: ByteSource["read"] = (into, start, end) => {
        const count = file.read(into, start, Math.min(end, start + size - position));
        position += count;
        progress?.(position / size);
        return count;
      };
      return work(readerFor({ name, read }));
    }),
  };
}

/** A pipe is first copied to a temporary file. */
export function withTrace<Result>(path: string, work: (trace: Trace) => Result, progress?: Progress): Result {
  return withFile(path, (source) => {
    if (statSync(path).isFile()) return work(traceAt(path, path, progress));
    const folder = mkdtempSync(join(tmpdir(), "lard-trace-"));
    try {
      const copy = join(folder, "trace");
      const bytes = new Uint8Array(2 ** 20);
      writeFileSync(copy, "");
      for (let count: number; (count = source.read(bytes, 0, bytes.length)) > 0;) appendFileSync(copy, bytes.subarray(0, count));
      return work(traceAt(copy, path, progress));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}
