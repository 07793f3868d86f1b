// Finds hand-made locks and barriers in the values of a trace's atomics. A cell must behave as one for the whole trace.
import type { TraceEvent } from "../../trace/event.js";
import { type Address, Role } from "../listener.js";
import { type Arrival, BarrierCandidate, type Gate, outermost, proven } from "./barriers.js";
import { LockCandidate } from "./locks.js";
import { stepOf } from "./values.js";

/** A waiter may step other counters, such as one of sleepers, but not many. */
const MOST_ARRIVALS = 4;

/** Locks or barriers that are taken at one site. */
export interface Inferred {
  /** Such as `compare-and-swap lock`. */
  what: string;
  site: number;
  cells: number;
  /** Critical sections, or meetings. */
  uses: number;
}

export class AtomicCell implements Gate {
  writtenAt = 0;
  writer = 0;
  hasWaiterList = false;
  /** Once the inference has concluded, only what has proved true is left. */
  lock: LockCandidate | undefined = undefined;
  barrier: BarrierCandidate | undefined = undefined;
  role = Role.Flag;
}

export class Inference {
  readonly cells = new Map<Address, AtomicCell>();
  /** By thread, where it may be waiting. */
  private readonly arrivals = new Map<number, Arrival[]>();
  private now = 0;

  plainAccess(thread: number): void {
    if (this.arrivals.size > 0) this.leave(thread, () => true);
  }

  /** One that ends while it waits says nothing against a barrier. */
  finish(thread: number): void {
    this.leave(thread, ({ hasHeard }) => hasHeard);
    this.arrivals.delete(thread);
  }

  atomic(event: TraceEvent, address: Address): void {
    const cell = this.cellAt(address);
    if (event.operation !== "store") this.read(event.thread, cell);
    else if (this.arrivals.size > 0) this.arrivals.get(event.thread)?.[0].store(cell);
    if (!event.writes) return;
    this.write(event.thread, cell);
    (cell.lock ??= new LockCandidate()).observe(event);
    const step = stepOf(event);
    if (Math.abs(step) !== 1) return;
    const barrier = (cell.barrier ??= new BarrierCandidate(step, event.site));
    if (step === barrier.step && !barrier.isRefuted) this.arrive(event.thread, barrier);
  }

  waiterList({ thread, purpose }: TraceEvent, address: Address): void {
    const cell = this.cellAt(address);
    cell.hasWaiterList = true;
    if (purpose === "notify") this.write(thread, cell);
    else if (purpose === "wake") this.read(thread, cell);
  }

  conclude(): Inferred[] {
    for (const thread of this.arrivals.keys()) this.finish(thread);
    const found = new Map<string, Inferred>();
    const add = (what: string, site: number, uses: number): void => {
      const earlier = found.get(`${what} ${site}`);
      found.set(`${what} ${site}`, { what, site, cells: (earlier?.cells ?? 0) + 1, uses: (earlier?.uses ?? 0) + uses });
    };
    const barriers = outermost(proven(Array.from(this.cells.values()).flatMap(({ barrier }) => barrier ?? [])));
    for (const cell of this.cells.values()) {
      if (!barriers.has(cell.barrier!)) cell.barrier = undefined;
      if (!cell.lock?.isLock || cell.barrier) cell.lock = undefined;
      const { lock, barrier } = cell;
      if (lock) {
        cell.role = Role.Lock;
        add(`${cell.hasWaiterList ? "futex-style" : lock.style} lock`, lock.site, lock.sections);
      } else if (barrier) {
        for (const part of [cell, ...barrier.gates] as AtomicCell[]) if (part.role === Role.Flag) part.role = Role.Barrier;
        add(`barrier for ${barrier.parties}`, barrier.site, barrier.episodes);
      }
    }
    return [...found.values()];
  }

  private cellAt(address: Address): AtomicCell {
    let cell = this.cells.get(address);
    if (cell === undefined) this.cells.set(address, (cell = new AtomicCell()));
    return cell;
  }

  private read(thread: number, cell: AtomicCell): void {
    if (this.arrivals.size > 0) for (const arrival of this.arrivals.get(thread) ?? []) arrival.read(cell);
  }

  private write(thread: number, cell: AtomicCell): void {
    cell.writtenAt = ++this.now;
    cell.writer = thread;
  }

  private arrive(thread: number, barrier: BarrierCandidate): void {
    this.leave(thread, (arrival, age) => arrival.barrier === barrier || age >= MOST_ARRIVALS);
    this.arrivals.set(thread, [barrier.arrive(thread, this.now), ...(this.arrivals.get(thread) ?? [])]);
  }

  private leave(thread: number, chosen: (arrival: Arrival, age: number) => boolean): void {
    const arrivals = this.arrivals.get(thread);
    if (arrivals === undefined) return;
    const leaving = arrivals.filter(chosen);
    for (const arrival of leaving) arrival.leave();
    if (leaving.length === arrivals.length) this.arrivals.delete(thread);
    else this.arrivals.set(thread, arrivals.filter((arrival) => !leaving.includes(arrival)));
  }
}
