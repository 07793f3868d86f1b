import type { Activity, CauseTracker } from "./async/causes.js";
import type { Archive } from "./report/archive.js";

/** What the runtime's core needs from the platform that it runs on. */
export interface Platform {
  /** Absent where there are no files. */
  archive?: Archive;

  /** Absent where a proxy cannot be told from its target. */
  isProxy?: (value: object) => boolean;
  /** Present with `isProxy`. */
  brands?: Record<"isMap" | "isSet" | "isWeakMap" | "isWeakSet", (value: object) => boolean>;

  /** Begins to follow which callback causes which, for `--async`. */
  trackCauses(activity: Activity): CauseTracker;

  /** Writes to standard error before it returns: a worker's console needs a main thread, which may be blocked. */
  print(text: string): void;

  /** The file that a unit at `location` means by `source`; with no source, the file at `location`. */
  resolveFile(location: string, source?: string): string;

  /** A file's name as a report shows it. */
  displayFile(file: string): string;

  readFile(file: string): string | undefined;

  /** Writes the first `length` bytes at `position` in a trace's file, from any thread, or throws. */
  writeTrace(file: number, bytes: Uint8Array, length: number, position: number): void;

  /** Decodes source-map mappings into a look-up. Lines and columns count from 0. */
  decodeMappings(mappings: string, sources: string[]): (line: number, column: number) => { source: string; line: number; column: number } | undefined;

  /** Makes sure that the run ends, now that a race was thrown and other threads may be waiting for this one. */
  superviseRun(): void;

  /** Ends the whole process at once, as having found a race. */
  endRun(): never;
}
