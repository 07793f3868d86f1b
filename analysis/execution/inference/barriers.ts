// A cell is a barrier's counter if threads step it by one in groups of a fixed size, and each waits for the last of its
// group: before it touches any data, it reads something that was written no earlier than that arrival.

/** A cell, as far as waiting on it goes. */
export interface Gate {
  writtenAt: number;
  writer: number;
}

class Meeting {
  size = 0;
  lastArrivalAt = 0;
  isOver = false;
}

export class Arrival {
  /** The first cell that told this thread of the latest arrival, and when that was written. */
  private gate: Gate | undefined = undefined;
  private heardAt = 0;
  private lastStored: Gate | undefined = undefined;

  constructor(readonly barrier: BarrierCandidate, private readonly meeting: Meeting, private readonly thread: number, private readonly at: number) {}

  get hasHeard(): boolean {
    return this.heardAt >= this.meeting.lastArrivalAt;
  }

  read(gate: Gate): void {
    if (this.hasHeard || gate.writer === this.thread || gate.writtenAt < this.meeting.lastArrivalAt) return;
    this.barrier.hasHandshake ||= gate === this.lastStored;
    this.gate = gate;
    this.heardAt = gate.writtenAt;
  }

  store(cell: Gate): void {
    this.lastStored = cell;
  }

  /** The thread has gone on to something else. */
  leave(): void {
    const { barrier, meeting } = this;
    if (!meeting.isOver) barrier.episodes++;
    meeting.isOver = true;
    barrier.parties ||= meeting.size;
    if (meeting.size < 2 || meeting.size !== barrier.parties) barrier.isRefuted = true;
    else if (this.hasHeard) barrier.gates.add(this.gate!);
    else if (this.at !== meeting.lastArrivalAt) barrier.isRefuted = true;
  }
}

export class BarrierCandidate {
  parties = 0;
  episodes = 0;
  isRefuted = false;
  /** A waiter stored to the cell that it then waited on, as threads do that take turns. Once is then not enough. */
  hasHandshake = false;
  /** The cells that waiters watch. */
  readonly gates = new Set<Gate>();
  private meeting = new Meeting();

  constructor(readonly step: number, readonly site: number) {}

  get isBarrier(): boolean {
    return !this.isRefuted && this.gates.size > 0 && (this.episodes > 1 || !this.hasHandshake);
  }

  arrive(thread: number, at: number): Arrival {
    if (this.meeting.isOver) this.meeting = new Meeting();
    this.meeting.size++;
    this.meeting.lastArrivalAt = at;
    return new Arrival(this, this.meeting, thread, at);
  }
}

/** Among the many cells of a histogram, a few look like barriers by chance. So most of those that a site steps must. */
export function proven(candidates: BarrierCandidate[]): BarrierCandidate[] {
  const votes = new Map<number, number>();
  for (const { site, isBarrier, isRefuted } of candidates) votes.set(site, (votes.get(site) ?? 0) + Number(isBarrier) - Number(isRefuted));
  return candidates.filter(({ site, isBarrier }) => isBarrier && votes.get(site)! >= 0);
}

/** A barrier's count of its sleepers looks like a smaller barrier that waits on the same cell. */
export function outermost(barriers: BarrierCandidate[]): Set<BarrierCandidate> {
  const mostParties = new Map<Gate, number>();
  for (const { gates, parties } of barriers) for (const gate of gates) mostParties.set(gate, Math.max(parties, mostParties.get(gate) ?? 0));
  return new Set(barriers.filter(({ gates, parties }) => [...gates].every((gate) => mostParties.get(gate) === parties)));
}
