// Makes one thread's events late.
import fs from "node:fs";
import { callerFile } from "../../report/stack.js";
import type { Board, Row } from "./board.js";
import type { Budget } from "./budget.js";
import { afterThisTurn, clearInterval, now, setInterval, since, sleep } from "./clock.js";
import { Question, roll } from "./dice.js";
import type { PendingWork } from "./pending.js";
import type { Point, Points } from "./points.js";
import type { Strategy } from "./strategy.js";

/** As it was before interception, and before any mock of the program's. */
const { fstat } = fs;

const LOOK_MS = 1;
const MOST_HELD = 64;
/** Nothing can cut a stall short, so stalls leave this much of the budget to other delays. */
const SPARED_BY_STALLS_MS = 400;

interface Held {
  start: number;
  ms: number;
  /** How many of Node's active resources exist only because it is held. */
  resources: number;
}

const leftMs = ({ start, ms }: Held): number => ms - since(start);

export class Lateness {
  private readonly held = new Set<Held>();
  private hasSetTimer = false;

  constructor(
    private readonly strategy: Strategy,
    private readonly board: Board,
    private readonly row: Row,
    private readonly budget: Budget,
    private readonly pending: PendingWork,
  ) {}

  get isOn(): boolean {
    return this.strategy.isLateAmongThreads || !this.board.hasHadWorkers;
  }

  /** How late to make the operation that is starting, or 0. Starts come in a steadier order than completions. */
  choose(point: Point, share = 1): number {
    const { lateChance, lateMs, latePhase } = this.strategy;
    if (!point.visit() || (roll(point.key, point.visits, Question.IsLate) + latePhase) % 1 >= lateChance * share) return 0;
    return (lateMs * (1 + 3 * roll(point.key, point.visits, Question.HowLate))) / 4;
  }

  /**
   * Calls `release` after `ms`, or once nothing is left that could overtake it. Each has a timer of its own, which
   * carries the async context and shows that the thread has a future.
   */
  hold(ms: number, release: () => void, openHandles = 0): void {
    if (this.held.size >= MOST_HELD || !this.budget.allowsDelay) return release();
    const own: Held = { start: now(), ms, resources: 1 + openHandles };
    this.held.add(own);
    const timer = setInterval(() => {
      if (this.budget.pay(own.start) && leftMs(own) > 0 && !(this.isNext(own) && this.isAllElseDone())) return;
      clearInterval(timer);
      this.held.delete(own);
      // Any real request leads back to the loop's poll phase, from which an immediate comes before any timer.
      // Without `bigint`, a pipe's mode would be left in an array that makes `realpathSync` stop following links.
      fstat(2, { bigint: true }, () => release());
    }, LOOK_MS);
  }

  /**
   * Sleeps before a timer is set or a message is sent, which makes it late against all that is under way. Node fires
   * timers that are due before it polls again, so holding one back would be a schedule that it never makes.
   */
  stall(points: Points): void {
    if (this.hasSetTimer || !this.isOn) return;
    const ms = this.choose(points.atCaller(), 1 / 2);
    if (ms === 0 || this.budget.leftMs - ms < SPARED_BY_STALLS_MS || callerFile()?.startsWith("node:")) return;
    if (this.pending.count <= 0 && !this.board.hasHadWorkers) return;
    const start = now();
    sleep(ms);
    this.budget.pay(start);
  }

  /** Timers that are set together keep the order of their durations, as programs expect. */
  noteTimer(): void {
    if (!this.hasSetTimer) afterThisTurn(() => (this.hasSetTimer = false));
    this.hasSetTimer = true;
  }

  private isNext(own: Held): boolean {
    for (const other of this.held) if (((other.start - own.start) | 0) + other.ms < own.ms) return false;
    return true;
  }

  private isAllElseDone(): boolean {
    let resources = 0;
    for (const held of this.held) resources += held.resources;
    if (this.pending.count > resources) return false;
    this.board.ring();
    return this.board.activeBesides(this.row).every((other) => this.board.isYielding(other));
  }
}
