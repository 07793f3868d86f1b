// Seeded random traces. Steps that cannot happen, such as taking a lock that is held, are skipped.
import fc from "fast-check";
import { EventKind } from "../../runtime/trace/format.js";
import { TraceBuilder } from "./builder.js";

export const LOCKS = [0x8000, 0x8154, 0x82a8];
export const FLAGS = [0x9000, 0x9040];
export const BARRIER = 0xa000;

/** How often each step is chosen. Data is in the first `lines` lines, and synchronization is on lines of its own. */
const WEIGHTS = { load: 8, store: 5, lock: 4, unlock: 5, flag: 2, message: 3, barrier: 1, respawn: 1, clear: 0, copy: 0, atomicData: 0, refusal: 0 };

export interface Shape extends Partial<typeof WEIGHTS> {
  threads?: number;
  lines?: number;
  /** How much of each line is used. */
  bytes?: number;
  sizes?: number[];
  steps?: number;
}

export function randomTraces({ threads = 3, lines = 4, bytes = 16, sizes = [1, 2, 4, 4, 8], steps = 80, ...weights }: Shape = {}): fc.Arbitrary<TraceBuilder> {
  const names = Object.entries({ ...WEIGHTS, ...weights }).flatMap(([name, weight]) => Array<string>(weight).fill(name));
  const step = fc.tuple(fc.nat(names.length - 1), fc.nat(threads - 1), fc.nat(lines - 1), fc.nat(255), fc.nat(255));
  return fc.array(fc.noBias(step), { maxLength: steps, size: "max" }).map((chosen) => {
    const trace = new TraceBuilder();
    const live = Array.from({ length: threads }, (_, index) => index + 1);
    const holders = new Map<number, number>();
    let lastThread = threads;
    for (const [name, index, line, a, b] of chosen) {
      const thread = live[index];
      const other = live[(index + 1 + (a % (threads - 1))) % threads];
      const size = sizes[a % sizes.length];
      const offset = 64 * line + size * (b % Math.max(1, bytes / size));
      const held = (by: number) => [...holders].findLast(([, holder]) => holder === by)?.[0];
      const lock = LOCKS[a % LOCKS.length];
      const actions = {
        load: () => trace.load(thread, offset, size),
        store: () => trace.store(thread, offset, size),
        refusal: () => trace.add(thread, { kind: EventKind.Access, offset, size, accessKind: b & 1, writes: (b & 1) === 1, refused: true }),
        atomicData: () => trace.atomic(thread, (["load", "store", "add"] as const)[(a >> 4) % 3], offset & -Math.min(size, 8), 7, 0, Math.min(size, 8)),
        lock: () => holders.has(lock) || (holders.set(lock, thread), trace.lock(thread, lock)),
        unlock: (own = held(thread)) => own !== undefined && (holders.delete(own), trace.unlock(thread, own)),
        flag: () => trace.atomic(thread, (["load", "load", "store", "add"] as const)[b % 4], FLAGS[a % FLAGS.length], 7),
        message: () => trace.message(thread, other),
        barrier: () => holders.size === 0 && trace.barrier(live, BARRIER),
        clear: () => trace.clear(thread, offset, size * (1 + (b >> 5))),
        copy: () => trace.copy(thread, offset, size * (1 + (b >> 5)), 64 * (a % lines) + size * (b & 1)),
        respawn() {
          if (held(other) !== undefined) return;
          trace.finish(other);
          trace.join(thread, other);
          trace.fork(b & 1 ? thread : (live.find((each) => each !== thread && each !== other) ?? thread), (live[live.indexOf(other)] = ++lastThread));
        },
      };
      actions[names[name]]();
    }
    return Object.assign(trace, { [fc.toStringMethod]: () => describe(trace) });
  });
}

const WORDS = {
  [EventKind.Access]: "access", [EventKind.Atomic]: "atomic", [EventKind.Acquire]: "acquire", [EventKind.Release]: "release", [EventKind.Send]: "send",
  [EventKind.Receive]: "receive", [EventKind.Clear]: "clear", [EventKind.Copy]: "copy", [EventKind.Fork]: "fork", [EventKind.Join]: "join", [EventKind.Finish]: "finish",
};

function describe({ events }: TraceBuilder): string {
  return events.filter(({ kind }) => kind in WORDS).map(({ site, thread, kind, writes, offset, size, otherThread, message }) =>
    `\n${site}: T${thread} ${WORDS[kind]} ${otherThread || message || `${offset}+${size}`}${writes ? " writes" : ""}`).join("");
}

/** The same traces in every run. */
export function forAllTraces(shape: Shape, check: (trace: TraceBuilder) => void, numRuns = 150): void {
  fc.assert(fc.property(randomTraces(shape), (trace) => void check(trace)), { seed: 7, numRuns });
}
