// Happens-before over a built trace, by brute force and without the driver. It knows nothing of clears and copies.
import type { TraceEvent } from "../../analysis/trace/event.js";
import { atomicKind, kindsConflict } from "../../runtime/backends/access.js";
import { EventKind } from "../../runtime/trace/format.js";
import type { TraceBuilder } from "./builder.js";

type Clock = Record<number, number>;
const joined = (a: Clock = {}, b: Clock = {}): Clock => Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, Math.max(a[key] ?? 0, b[key] ?? 0)]));
const kindOf = ({ kind, accessKind, writes, size }: TraceEvent) => (kind === EventKind.Atomic ? atomicKind(Number(writes), Math.log2(size)) : accessKind);

export class Oracle {
  /** Plain and atomic, in order. */
  readonly accesses: TraceEvent[];
  private readonly bySite = new Map<number, { event: TraceEvent; clock: Clock }>();

  /** An acquire or a release for which `orders` is false is left out. */
  constructor({ events }: TraceBuilder, orders: (event: TraceEvent) => boolean = () => true) {
    const clocks: Record<string, Clock> = {};
    for (const event of events) {
      const { kind, thread, site, operation } = event;
      const cell = kind === EventKind.Send || kind === EventKind.Receive ? `message ${event.message}` : `cell ${event.offset} ${event.size}`;
      const isAtomic = kind === EventKind.Atomic && !event.refused;
      const acquires = kind === EventKind.Acquire || kind === EventKind.Receive || (isAtomic && operation !== "store");
      const releases = kind === EventKind.Release || kind === EventKind.Send || (isAtomic && event.writes);
      const source = kind === EventKind.Join ? clocks[event.otherThread] : acquires && orders(event) ? clocks[cell] : {};
      const clock = (clocks[thread] = { ...joined(clocks[thread], source), [thread]: site });
      if (releases && orders(event)) clocks[cell] = isAtomic ? clock : joined(clocks[cell], clock);
      if (kind === EventKind.Fork) clocks[event.otherThread] = clock;
      this.bySite.set(site, { event, clock });
    }
    this.accesses = events.filter(({ kind }) => kind === EventKind.Access || kind === EventKind.Atomic);
  }

  eventAt = (site: number) => this.bySite.get(site)!.event;

  isOrdered(earlier: number, later: number): boolean {
    return (this.bySite.get(later)!.clock[this.eventAt(earlier).thread] ?? 0) >= earlier;
  }

  /** Whether two sites race, if memory came in units of `grain` bytes. */
  isRace(earlier: number, later: number, grain = 1): boolean {
    const [a, b] = [earlier, later].map(this.eventAt);
    const first = ({ offset }: TraceEvent) => Math.floor(offset / grain);
    const last = ({ offset, size }: TraceEvent) => Math.floor((offset + size - 1) / grain);
    return earlier < later && first(a) <= last(b) && first(b) <= last(a) && kindsConflict(kindOf(a), kindOf(b)) && !this.isOrdered(earlier, later);
  }

  /** Every pair, by its later site and then its earlier one. */
  races(grain = 1): [earlier: number, later: number][] {
    return this.accesses.flatMap((later) => this.accesses.filter(({ site }) => this.isRace(site, later.site, grain)).map(({ site }): [number, number] => [site, later.site]));
  }
}
