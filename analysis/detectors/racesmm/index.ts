// RaceSMM: Huang, Halberg, Ferraiuolo and Suh, "Low-Overhead and High Coverage Run-Time Race Detection Through Selective
// Meta-Data Management", HPCA 2014.
//
// A downgrade sets a block's shared bit, and only accesses to such blocks are checked and kept, in a small buffer for
// each core. Whatever a buffer holds is a real access with its real time, so every report is a race. What comes before
// the bit leaves no history, so a race that happens once on a fresh block escapes.
//
// With sharedBits=all, ahbEntries=0, ahbGrain=byte, filters=false, clockBits=31 and a core for each thread, it finds the
// first race between plain accesses on each byte that has not moved.
//
// Departures:
// - The read and the write of an entry each have a byte mask, where §3.4.1 has one for both.
// - A thread's time advances after a release only, and an access is ordered if its time is at most the clock's entry.
//   That decides the same pairs as §2.3, and overflows later. Thread IDs and vector clocks are as wide as needed.
// - The paper leaves open the line size, replacement and the buffers' protocol. Here they are 64 bytes, LRU, and a
//   broadcast that invalidates the other copies of the last write. A filtered read is still recorded.
// - Threads never migrate. A new one takes the core that has been idle longest, whether or not its thread has ended. Each
//   switch empties the core's buffer, as in the experiment of §4.2.1, and switches are as frequent as the trace has them.
// - Atomics are synchronization. They move blocks, and are neither checked nor kept.
// - Cleared memory loses the entries that it overlaps. History does not follow memory that moves or becomes shared.
//
// Cost: a trace has no instruction counts, so the baseline is the latency of its accesses alone, and shares are of
// accesses. A hit in another core costs as much as one in L3. The core waits for each prefetch, fetch and broadcast on
// an idle bus (no piggybacking, §3.4.3), and for one line of vector clock at each acquire and release. Those lines take
// room in the baseline's caches too.
import type { Model } from "../model.js";
import { Checker, type RaceSmmConfig } from "./checker.js";
import { chipParameters } from "./chip.js";

export const racesmm: Model<RaceSmmConfig> = {
  name: "racesmm",
  question: "Which races show if only recently shared blocks have a history?",
  parameters: [
    ...chipParameters(1024),
    { name: "ahbGrain", default: "word", choices: ["word", "byte"], meaning: "What an entry covers: four bytes with a mask, or one" },
    { name: "prefetch", default: true, choices: [true, false], meaning: "Fetch a shared line's write histories along with it" },
    { name: "filters", default: true, choices: [true, false], meaning: "Skip the broadcasts and fetches that a line's state makes unlikely to matter" },
  ],
  run(execution, config, findings) {
    const checker = new Checker(config, findings);
    execution.play(checker);
    return checker.outcome();
  },
};
