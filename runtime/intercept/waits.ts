// What this host waits for without a timeout, kept for a platform that looks for deadlocks.
import type { Site } from "../abi.js";
import type { Stall } from "../hooks.js";
import type { Region } from "../region.js";
import { run } from "../run.js";
import { HostField } from "../sync/hosts.js";
import type { FutexKey, Question, WaitBoard } from "../sync/waits.js";
import { callerSite } from "./call-site.js";
import type { Method } from "./replace.js";
import type { SharedView } from "./views.js";
import { MAX_MEMORY_BYTES } from "./wasm.js";

/** A cell that threads can wait on. */
export interface Futex {
  array: Int32Array;
  view: SharedView;
  /** Absent while no other thread has the memory. */
  region: Region | undefined;
  index: number;
  site: Site;
}

/** The platform's part. */
export interface Lookout {
  /** This host is about to block or to end, after which it can start nothing. */
  beforeLeaving(): void;
  /** This host is in a wait that looks again by itself, and has just done so. */
  whilePolling(): void;
  afterAsyncWait(): void;
}

/** The same in every host. */
function keyOf({ region, view, index }: Futex): FutexKey {
  return region === undefined ? 0 : (Math.imul(region.handle.cells ^ region.createdAt, 0x9e3779b1) >>> 12) + ((view.offsetOf(index) >>> 2) & 0xfffff);
}

/** WebAssembly has a notify of its own, which nothing intercepts. */
const mayBeWokenUnseen = ({ view }: Futex): boolean => view.memory.capacity === MAX_MEMORY_BYTES;

/** A timeout that is not a number is none. */
const isEndless = (ms: number): boolean => !(ms < Infinity);

export class Waits {
  /** Set only while the engine has this host in a waiter list, as far as code that interrupts it can tell. */
  blockedOn: Futex | undefined = undefined;
  stalledOn: Stall | undefined = undefined;
  readonly awaited = new Set<Futex>();
  /** How many asynchronous waits will time out. */
  timed = 0;

  constructor(private readonly board: WaitBoard, private readonly lookout: Lookout) {}

  /** Calls the built-in once, with the program's own timeout, so waiters keep their order and no notify can miss one. */
  block(native: Method, futex: Futex, expected: number | bigint, ms: number): string {
    const { array, index } = futex;
    const outcome = isEndless(ms) && !mayBeWokenUnseen(futex) ? this.blockEndlessly(native, futex, expected) : (native(array, index, expected, ms) as string);
    if (outcome === "ok") this.board.countWakes(keyOf(futex), -1);
    return outcome;
  }

  /** Returns what to call when the wait's promise settles. */
  suspend(futex: Futex, ms: number): (outcome: string) => void {
    const { board } = this;
    if (isEndless(ms) && !mayBeWokenUnseen(futex)) {
      futex.site ||= callerSite();
      this.awaited.add(futex);
      board.countAsyncWaits(1);
      this.lookout.afterAsyncWait();
    } else {
      this.timed++;
    }
    return (outcome) => {
      run.hosts.count(HostField.Events);
      if (this.awaited.delete(futex)) board.countAsyncWaits(-1);
      else this.timed--;
      if (outcome === "ok") board.countWakes(keyOf(futex), -1);
    };
  }

  notified(futex: Futex, woken: number): void {
    if (woken > 0) this.board.countWakes(keyOf(futex), woken);
  }

  /** See `Hooks.stall`. */
  stall<Result>(stall: Stall, poll: (lookedInVain: () => void) => Result): Result {
    const { board } = this;
    // Only a look that began after the question can answer it.
    let asked: Question = 0;
    try {
      this.stalledOn = stall;
      board.beginWait();
      return poll(() => {
        const holder = stall.holder?.();
        // The waiter will learn of its holder's death, and throw.
        if (asked !== 0) board.answer(asked, holder === undefined || run.hosts.running().some((host) => run.hosts.numberOf(host) === holder));
        asked = board.openQuestion;
        this.lookout.whilePolling();
      });
    } finally {
      this.stalledOn = undefined;
      board.endWait();
    }
  }

  private blockEndlessly(native: Method, futex: Futex, expected: number | bigint): string {
    const { array, index } = futex;
    this.board.beginWait(keyOf(futex));
    try {
      this.lookout.beforeLeaving();
      // V8 takes interrupts on entering a function and at the end of a loop, so none can come between these two lines.
      this.blockedOn = futex;
      return native(array, index, expected, Infinity) as string;
    } finally {
      this.blockedOn = undefined;
      this.board.endWait();
    }
  }
}

/** Absent where nothing looks for deadlocks. */
export let waits: Waits | undefined;

export function followWaits(board: WaitBoard, lookout: Lookout): Waits {
  return (waits = new Waits(board, lookout));
}
