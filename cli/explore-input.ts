// Gives every run the same standard input, though the first may have used it up.
import { closeSync, fstatSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { Input } from "./command.js";

const SHORT_INPUT_MS = 200;
/** Input with no end, as from `yes`, is read further only as a run asks for it. */
const READ_AHEAD_BYTES = 16 * 2 ** 20;

export class RepeatedInput {
  /** Absent for a terminal or `/dev/null`, which each run reads for itself. */
  readonly #source: Readable | undefined = fstatSync(0).isCharacterDevice() ? undefined : process.stdin;
  readonly #chunks: Buffer[] = [];
  readonly #ended: Promise<void> | undefined;
  #bytes = 0;
  #hasEnded = false;
  #onNews: (() => void) | undefined;

  constructor() {
    if (this.#source === undefined) return;
    this.#source.on("data", (chunk: Buffer) => {
      this.#chunks.push(chunk);
      if ((this.#bytes += chunk.length) > READ_AHEAD_BYTES) this.#source!.pause();
      this.#onNews?.();
    });
    // Input that cannot be read any further has ended too.
    this.#ended = finished(this.#source, { writable: false }).catch(() => undefined).then(() => {
      this.#hasEnded = true;
      this.#onNews?.();
    });
  }

  /** Input that has ended is passed on as a file, which unlike Node's pipes can be opened as `/dev/stdin`. */
  async awaitShortInput(): Promise<void> {
    if (this.#source === undefined) return;
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.#ended, new Promise((resolve) => (timer = setTimeout(resolve, SHORT_INPUT_MS)))]);
    clearTimeout(timer);
  }

  async lend<Result>(run: (input: Input) => Promise<Result>): Promise<Result> {
    if (this.#source === undefined) return run("inherit");
    const file = this.#hasEnded ? this.#openCopy() : undefined;
    try {
      return await run(file ?? ((pipe) => this.#feed(pipe)));
    } finally {
      this.#onNews = undefined;
      if (file !== undefined) closeSync(file);
    }
  }

  close(): void {
    this.#source?.destroy();
  }

  /** Nothing if there is no room for one. */
  #openCopy(): number | undefined {
    let folder: string | undefined;
    try {
      folder = mkdtempSync(join(tmpdir(), "lard-input-"));
      writeFileSync(join(folder, "stdin"), Buffer.concat(this.#chunks));
      return openSync(join(folder, "stdin"), "r");
    } catch {
      return undefined;
    } finally {
      if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
    }
  }

  #feed(pipe: Writable): void {
    let next = 0;
    const writeMore = (): void => {
      while (next < this.#chunks.length && pipe.writable && !pipe.writableNeedDrain) pipe.write(this.#chunks[next++]);
      if (!pipe.writable || pipe.writableNeedDrain) return;
      if (this.#hasEnded) pipe.end();
      else this.#source!.resume();
    };
    // A run need not read it all.
    pipe.on("error", () => undefined).on("drain", writeMore);
    (this.#onNews = writeMore)();
  }
}
