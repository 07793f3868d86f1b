import { writeSync } from "node:fs";
import { isatty } from "node:tty";

const STDERR = 2;
const WIDTH = 24;
const QUIET_MS = 200;
const ERASE_LINE = "\r\x1b[K";

/** One line on standard error, if that is a terminal. It is written at once, since the work never yields. */
export class ProgressBar {
  label = "";
  private readonly isShown = isatty(STDERR) && process.env.TERM !== "dumb";
  private drawnAt = performance.now();
  private isDrawn = false;

  readonly show = (share: number): void => {
    if (!this.isShown || performance.now() - this.drawnAt < QUIET_MS) return;
    this.drawnAt = performance.now();
    this.isDrawn = true;
    writeSync(STDERR, `${ERASE_LINE}[${"#".repeat(Math.round(WIDTH * share)).padEnd(WIDTH, ".")}] ${Math.floor(100 * share)}% ${this.label}`);
  };

  /** Names the next step, which may read no trace. */
  announce(label: string): void {
    this.label = label;
    this.show(0);
  }

  erase(): void {
    if (this.isDrawn) writeSync(STDERR, ERASE_LINE);
    this.isDrawn = false;
  }
}
