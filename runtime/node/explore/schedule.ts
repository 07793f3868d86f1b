// One thread's part in a seeded run.
import { Board, type Row } from "./board.js";
import { Budget } from "./budget.js";
import { mix } from "./dice.js";
import { Lateness } from "./lateness.js";
import { PendingWork } from "./pending.js";
import { Points } from "./points.js";
import { keyOf, rankOf, strategyOf } from "./strategy.js";
import { Turns } from "./turns.js";

/** Two budgets, so that the I/O of a long start-up leaves the threads theirs. */
const TURNS_BUDGET_MS = 1500;
const LATENESS_BUDGET_MS = 1000;

/** What a thread needs to take part. It can be cloned. */
export interface Ticket {
  board: SharedArrayBuffer;
  turnsBudget: SharedArrayBuffer;
  latenessBudget: SharedArrayBuffer;
  row: Row;
  /** A hash of which child it is of which parent. Unlike `threadId`, that does not depend on the schedule. */
  identity: number;
}

export function firstTicket(seed: number): Ticket {
  const board = Board.create();
  return { board, turnsBudget: Budget.create(), latenessBudget: Budget.create(), row: new Board(board).claim(rankOf(seed, 0)), identity: 0 };
}

export class Schedule {
  readonly board: Board;
  readonly pending = new PendingWork();
  readonly turns: Turns;
  readonly lateness: Lateness;
  private children = 0;

  constructor(private readonly seed: number, readonly ticket: Ticket) {
    const strategy = strategyOf(seed);
    this.board = new Board(ticket.board);
    this.turns = new Turns(strategy, this.board, ticket.row, new Budget(ticket.turnsBudget, TURNS_BUDGET_MS), this.pending);
    this.lateness = new Lateness(strategy, this.board, ticket.row, new Budget(ticket.latenessBudget, LATENESS_BUDGET_MS), this.pending);
  }

  pointsOf(operation: string): Points {
    return new Points(keyOf(this.seed, this.ticket.identity), operation);
  }

  ticketForChild(): Ticket {
    const identity = mix(this.ticket.identity, ++this.children);
    return { ...this.ticket, identity, row: this.board.claim(rankOf(this.seed, identity)) };
  }
}
