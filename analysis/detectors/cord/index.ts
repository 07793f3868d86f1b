// CORD: Prvulovic, "CORD: Cost-effective (and nearly overhead-free) Order-Recording and Data race detection", HPCA 2006.
//
// Departures, and what the paper leaves open:
// - The margin D is 16, where the gains of §4.4 level off. Words have 4 bytes. Associativity and the latencies of L1
//   and L2 are the simulator's. Its L3, which the paper lacks, is as slow as memory and holds no timestamps.
// - An acquire is a synchronization read of the first word of its object, and a release is a write. A release that
//   adds to another thread's reads first. A read takes no margin if the line is cached and its own thread used the
//   object last. Messages, forks and joins each have a line. An atomic access is made as well, and never reports.
// - Invalidated timestamps go to the memory timestamps, like displaced ones. A check consults the memory write
//   timestamp unless a cache has a write bit for the word, and a write's check always consults the read timestamp.
// - A line that becomes Shared needs its writes checked again, whatever its bits say.
// - Threads never migrate. One that takes over a core adds D (§2.7.4), and also passes the clock of the last one
//   there. Races between threads of one core are missed.
// - Clocks and counts do not overflow, so there is no sliding window and no cache walker (§2.7.5).
// - The log counts accesses, acquires and releases in place of instructions, and has no entry with a count of 0.
// - Accesses that share a word and no byte are reported as a conflict. Cleared or moved bytes keep their bits and
//   report nothing, and accesses from before data was shared are not seen.
//
// Cost: each race check request and each update of the memory timestamps stalls for one cycle of the address bus,
// 500 MHz against 4 GHz (§3.1, §4.1). The paper overlaps them with execution, so this is an upper bound. Logging is free.
import { CYCLES } from "../../../runtime/backends/machine/config.js";
import { cacheParameters } from "../../machine/caches.js";
import type { Model } from "../model.js";
import { WORD_BYTES } from "../word-bits.js";
import { ENTRY_BYTES } from "./order-log.js";
import { type CordConfig, Recorder } from "./recorder.js";

const TIMESTAMP_BITS = 16;
const FILTER_BITS = 2;

const bitsPerLine = ({ timestamps, lineBytes }: CordConfig): number => timestamps * (TIMESTAMP_BITS + (2 * lineBytes) / WORD_BYTES) + FILTER_BITS;

export const cord: Model<CordConfig> = {
  name: "cord",
  question: "Which races do scalar clocks find, and how small a log would replay the run?",
  parameters: [
    { name: "margin", default: 16, min: 1, max: 2 ** 14, meaning: "D, the gap between clocks that counts as synchronized" },
    { name: "timestamps", default: 2, min: 1, max: 16, meaning: "Timestamps in each cached line" },
    { name: "busCycles", default: 8, ...CYCLES, meaning: "Cost of a race check request or a memory timestamp update" },
    ...cacheParameters({ cores: 4, l1Bytes: 8 * 1024, l2Bytes: 32 * 1024, remoteCycles: 20, l3Cycles: 600, memoryCycles: 600 }),
  ],

  run(execution, config, findings) {
    const recorder = new Recorder(config, findings);
    const { counts, clocks, histories, caches } = recorder;
    execution.play(recorder);
    clocks.flush();
    const logBytes = clocks.entries * ENTRY_BYTES;
    return {
      statistics: {
        "data accesses": counts.dataAccesses,
        "synchronization reads": counts.syncReads,
        "synchronization writes": counts.syncWrites,
        "races detected": counts.races,
        "race check requests": counts.raceChecks,
        "timestamps displaced": histories.displacedTimestamps,
        "lines evicted": histories.evictions,
        "memory timestamp updates": histories.memoryUpdates,
        "accesses ordered by memory": counts.orderedByMemory,
        "context switches": recorder.placement.contextSwitches,
        "order log entries": clocks.entries,
        "order log bytes": logBytes,
      },
      metadataBytes: Math.ceil((histories.allocated * bitsPerLine(config) + 2 * config.cores * TIMESTAMP_BITS) / 8) + logBytes,
      cycles: { baseline: caches.cycles, total: caches.cycles + config.busCycles * (counts.raceChecks + histories.memoryUpdates) },
    };
  },
};
