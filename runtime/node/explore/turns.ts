// Makes one thread let higher ones go first. It only ever sleeps, as a thread may at any moment, so every order of
// messages, waits and events that the platform promises still holds.
import { run } from "../../run.js";
import { type Board, type Row, State } from "./board.js";
import type { Budget } from "./budget.js";
import { now, setImmediate, since, sleep } from "./clock.js";
import { Question, roll } from "./dice.js";
import type { PendingWork } from "./pending.js";
import type { Point } from "./points.js";
import type { Strategy } from "./strategy.js";

const POLLS_OF_A_SPIN = 200;
const FIRST_NAP_MS = 0.1;
const LONGEST_NAP_MS = 2;

export class Turns {
  /** Counts what this thread has done that another could notice. */
  private progress = 0;
  private turns = 0;
  private polls = 0;
  private stepsBeforePolls = -1;
  private isMarkedRunning = false;

  constructor(
    private readonly strategy: Strategy,
    private readonly board: Board,
    private readonly row: Row,
    private readonly budget: Budget,
    private readonly pending: PendingWork,
  ) {
    this.mark(State.Running);
    this.listen();
  }

  /** Call this just before an operation that orders threads. Plain accesses need no point: only those decide what races. */
  reach(point: Point, cell?: unknown): void {
    if (!this.board.hasHadWorkers) return;
    if (point.progress === this.progress && point.cell === cell) return this.poll();
    point.progress = this.progress;
    point.cell = cell;
    this.polls = 0;
    if (!this.isMarkedRunning) this.mark(State.Running);
    // Untracked code orders nothing, and may hold a lock of the library's.
    if (!point.visit() || !run.lard.tracking) return;
    const { key, visits } = point;
    const { dropAt, dropChance, drops, yieldChance } = this.strategy;
    if (roll(key, visits, Question.Yields) < yieldChance) this.giveWay();
    // Only now is it this thread's turn, so the run's drops are used up in a steady order.
    const isDropPoint = ++this.turns === dropAt || roll(key, visits, Question.Drops) < dropChance / visits;
    if (isDropPoint && this.board.countSeededDrop() < drops) {
      this.board.drop(this.row);
      this.giveWay();
    }
  }

  noteProgress(): void {
    this.progress++;
  }

  /** Runs a wait that only another thread will end soon. */
  waiting<Result>(wait: () => Result): Result {
    this.mark(State.Waiting);
    try {
      return wait();
    } finally {
      this.mark(State.Running);
    }
  }

  private mark(state: State, stamp?: number): void {
    this.board.set(this.row, state, stamp);
    this.isMarkedRunning = state === State.Running;
  }

  /** A whole round of polls must come after the last step of another thread. */
  private poll(): void {
    if (++this.polls % POLLS_OF_A_SPIN !== 0 || !this.strategy.trustsSpinning) return;
    const { steps } = this.board;
    if (steps === this.stepsBeforePolls) this.mark(State.Spinning, steps);
    this.stepsBeforePolls = steps;
  }

  private giveWay(): void {
    if (!this.budget.allowsDelay) return;
    const { board, row } = this;
    const waitedMs = new Map<Row, number>();
    this.mark(State.Yielding);
    for (let napMs = FIRST_NAP_MS; ; napMs = Math.min(2 * napMs, LONGEST_NAP_MS)) {
      const higher = board.activeBesides(row).filter((other) => board.outranks(other, row));
      if (higher.length === 0) break;
      const start = now();
      board.ring();
      sleep(napMs);
      if (!this.budget.pay(start)) break;
      for (const other of higher) {
        if (board.isYielding(other) || board.isStarting(other)) continue;
        waitedMs.set(other, (waitedMs.get(other) ?? 0) + since(start));
        if (waitedMs.get(other)! > this.strategy.patienceMs) board.drop(other);
      }
    }
    this.mark(State.Running);
  }

  /** By the time of an immediate, the loop has taken in every message that was sent before the ring. */
  private listen(): void {
    void this.board.nextRing().then(() => {
      const { signals } = this.board;
      setImmediate(() => {
        if (this.pending.count <= 0) this.mark(State.Idle, signals);
        this.listen();
      }).unref();
    });
  }
}
