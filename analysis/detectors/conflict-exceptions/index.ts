// Conflict Exceptions: Lucia, Ceze, Strauss, Qadeer and Boehm, ISCA 2010.
//
// Synchronization cuts each thread into regions, and an access raises an exception if it conflicts, byte for byte,
// with another thread's active region. That thread has released nothing since, so every exception is a data race.
//
// Departures:
// - The protocol is MESI under an inclusive shared cache, which stands for the directory. Shared serves for Owned.
// - Every cache with local bits for a line answers every miss, even a read, and even if its copy is invalid. So no
//   cache passes on its remote write bits. The supplied bit is set only if a reply carries a vector.
// - An end-of-region message goes to all caches, at once.
// - The run goes on after an exception. The access sets no bits, and neither does one that the recorded run refused.
// - An atomic is a singleton region. Other synchronization ends the region and touches no line.
// - A context switch evicts the lines that have access bits, and not only the bits.
// - Memory that is cleared, or is the target of a move, loses its bits.
// - Lines have at most 32 bytes.
// - Statistics count shared accesses, and only regions that have one. False sharing is not counted.
//
// The paper has no timing. Here the cost is the extra misses, `remoteCycles` for a message, and `l3Cycles` for a
// lookup that finds bits in the global table. Evictions are off the critical path. Traffic is measured against one
// line for each miss, and a record in a table or a message is a 4-byte address and two vectors.
import type { Access, Listener, Thread } from "../../execution/listener.js";
import { Caches, type L1Config, l1Parameters } from "../../machine/caches.js";
import type { Model } from "../model.js";
import { outcomeOf } from "./counts.js";
import { Protocol } from "./protocol.js";

/** `baseline` is the same machine without access bits. */
export function listenerOf(protocol: Protocol, baseline: Caches): Listener {
  const endRegion = (thread: Thread): void => protocol.endRegion(thread);
  const perform = (access: Access, isSingleton: boolean): void => {
    const core = protocol.schedule(access.thread);
    baseline.access(core, access.address, access.writes);
    protocol.access(core, access, isSingleton);
  };
  return {
    lineBytes: 1 << baseline.lineShift,
    access: (access) => perform(access, false),
    atomic(access) {
      if (!access.refused) endRegion(access.thread);
      perform(access, true);
    },
    acquire: endRegion,
    release: endRegion,
    end: (thread) => protocol.placement.end(thread),
    clear: (address, size) => protocol.clear(address, size),
  };
}

export const conflictExceptions: Model<L1Config> = {
  name: "conflict-exceptions",
  question: "Which races struck while both threads were between two synchronizations?",
  parameters: l1Parameters({ lineBytes: 32, l1Bytes: 32 * 1024 }).map((each) => (each.name === "lineBytes" ? { ...each, max: 32 } : each)),
  run(execution, config, findings) {
    const protocol = new Protocol(config, findings);
    const baseline = Caches.withoutL2(config);
    execution.play(listenerOf(protocol, baseline));
    return outcomeOf(protocol, config, execution.survey.space.bytes, baseline.cycles);
  },
};
