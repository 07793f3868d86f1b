// The LState and candidate set of one line, or of one part of it (Figure 2).
import type { BloomVector, BloomVectors } from "../../signatures/bloom-vectors.js";
import { Users } from "./users.js";
import { Witnesses } from "./witnesses.js";

export const enum LState {
  Virgin,
  Exclusive,
  /** These two are Exclusive for a thread that took it over. That one does not initialize it, so its locks count. */
  Inherited,
  InheritedModified,
  Shared,
  SharedModified,
}

export class Variable {
  state = LState.Virgin;
  candidates: BloomVector = 0;
  /** How many barriers had been left at its last access. */
  phase = 0;
  readonly users = new Users();
  readonly witnesses = new Witnesses();
  /** The trace's number for the thread, which is never used again. */
  private owner = 0;

  constructor(private readonly vectors: BloomVectors) {}

  get isUnprotected(): boolean {
    return this.state === LState.SharedModified && this.vectors.isEmpty(this.candidates);
  }

  reset(): void {
    this.state = LState.Virgin;
    this.candidates = this.vectors.full;
    this.users.clear();
    this.witnesses.clear();
  }

  /** Forgets the accesses so far, which something other than a lock orders before this thread's. */
  handOver(thread: number): void {
    if (this.state === LState.Virgin || (this.state === LState.Exclusive && this.owner === thread)) return;
    this.state = LState.Inherited;
    this.owner = thread;
    this.candidates = this.vectors.full;
    this.witnesses.clear();
  }

  access(thread: number, writes: boolean, locks: BloomVector): void {
    if (this.state === LState.Virgin) this.owner = thread;
    this.state = nextState(this.state, this.owner === thread, writes);
    if (this.state !== LState.Exclusive) this.candidates = this.vectors.intersect(this.candidates, locks);
  }
}

function nextState(state: LState, isOwner: boolean, writes: boolean): LState {
  switch (state) {
    case LState.Virgin:
    case LState.Exclusive:
      return isOwner ? LState.Exclusive : writes ? LState.SharedModified : LState.Shared;
    case LState.Inherited:
      if (isOwner) return writes ? LState.InheritedModified : state;
      return writes ? LState.SharedModified : LState.Shared;
    case LState.InheritedModified:
      return isOwner ? state : LState.SharedModified;
    case LState.Shared:
    case LState.SharedModified:
      return writes ? LState.SharedModified : state;
  }
}
