// Hands the recorded events to the schedule as steps, each access with its clock.
import type { Access, Address, Listener, Sync, Thread } from "../../execution/listener.js";
import type { Origin } from "../../execution/origin.js";
import { VectorClocks } from "../../execution/vector-clocks.js";
import type { Judge } from "./judge.js";
import type { Schedule } from "./schedule.js";
import type { SigTable } from "./sigtable.js";
import { Action, Step } from "./step.js";

export class Feed implements Listener {
  private readonly step = new Step();
  private readonly clocks = new VectorClocks();

  constructor(readonly lineBytes: number, private readonly schedule: Schedule, private readonly table: SigTable, private readonly judge: Judge) {}

  access({ thread, address, size, kind, origin }: Access): void {
    const step = this.begin(Action.Access, thread);
    step.address = address;
    step.size = size;
    step.kind = kind;
    step.origin = origin;
    // The section that it races with may be over by the time that it is tried.
    if (this.schedule.isWaiting(thread)) for (const row of this.table.open) if (row.thread !== thread) this.judge.judge(step, row, false);
    this.schedule.submit(step);
  }

  atomic(access: Access): void {
    this.access(access);
  }

  acquire(thread: Thread, sync: Sync): void {
    this.clocks.acquire(thread, sync);
    this.synchronize(Action.Acquire, thread, sync);
  }

  release(thread: Thread, sync: Sync, _: Origin, replaces: boolean): void {
    this.clocks.release(thread, sync, replaces);
    this.synchronize(Action.Release, thread, sync);
  }

  forget(sync: Sync): void {
    this.clocks.forget(sync);
  }

  lock(thread: Thread, lock: Sync, origin: Origin): void {
    this.useLock(Action.Lock, thread, lock, origin);
  }

  unlock(thread: Thread, lock: Sync, origin: Origin): void {
    this.useLock(Action.Unlock, thread, lock, origin);
  }

  end(thread: Thread): void {
    this.schedule.submit(this.begin(Action.End, thread));
  }

  clear(address: Address, size: number): void {
    for (const { footprint } of this.table.open) footprint.forget(address, size);
    if (this.schedule.waiting > 0) this.judge.cleared(address, size, this.step.number);
  }

  private synchronize(action: Action, thread: Thread, sync: Sync): void {
    if (this.schedule.waiting === 0) return;
    const step = this.begin(action, thread);
    step.sync = sync;
    this.schedule.submit(step);
  }

  private useLock(action: Action, thread: Thread, { address }: Sync, origin: Origin): void {
    const step = this.begin(action, thread);
    step.address = address;
    step.size = 0;
    step.origin = origin;
    this.schedule.submit(step);
  }

  private begin(action: Action, thread: Thread): Step {
    const { step } = this;
    step.action = action;
    step.thread = thread;
    step.clock = this.clocks.of(thread);
    step.number++;
    return step;
  }
}
