// The events of Tables 5 and 6, and what they cost.
import type { L1Config } from "../../machine/caches.js";
import { percent } from "../../output/figures.js";
import type { Outcome } from "../model.js";
import type { Protocol } from "./protocol.js";

const ADDRESS_BYTES = 4;

export class Counts {
  accesses = 0;
  exceptions = 0;
  regions = 0;
  violatingRegions = 0;
  messages = 0;
  messageLines = 0;
  /** Messages with bits that had to come from memory. */
  messagesFromMemory = 0;
  downgrades = 0;
  evictions = 0;
  remoteLookups = 0;
  localLookups = 0;
  /** Vectors of access bits in the replies to reads, and to writes. */
  readReplyVectors = 0;
  invalidationVectors = 0;
}

const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

export function outcomeOf({ counts, caches, table, placement }: Protocol, config: L1Config, footprint: number, baseline: number): Outcome {
  const { accesses, regions, messages, remoteLookups, localLookups } = counts;
  const vectorBytes = config.lineBytes / 8;
  const recordBytes = ADDRESS_BYTES + 2 * vectorBytes;
  const tableBytes = table.mostEntries * recordBytes;
  const cacheBits = config.cores * (config.l1Bytes / config.lineBytes) * (4 * config.lineBytes + 1);
  const traffic = (bytes: number): string => percent(bytes, caches.misses * config.lineBytes);
  return {
    statistics: {
      "exceptions": counts.exceptions,
      "regions": regions,
      "regions with an exception": percent(counts.violatingRegions, regions),
      "accesses per region": ratio(accesses, regions),
      "end-of-region messages": messages,
      "regions with a message": percent(messages, regions),
      "lines per message": ratio(counts.messageLines, messages),
      "messages that read memory": percent(counts.messagesFromMemory, messages),
      "downgrades by a message": counts.downgrades,
      "evictions of local bits": counts.evictions,
      "remote lookups per 100K accesses": ratio(1e5 * remoteLookups, accesses),
      "local lookups per 100K accesses": ratio(1e5 * localLookups, accesses),
      "memory overhead": percent(tableBytes, footprint),
      "traffic in read replies": traffic(counts.readReplyVectors * vectorBytes),
      "traffic in invalidation acks": traffic(counts.invalidationVectors * vectorBytes),
      "traffic in messages": traffic(counts.messageLines * recordBytes),
      "traffic in evictions": traffic(counts.evictions * recordBytes),
      "context switches": placement.contextSwitches,
    },
    metadataBytes: Math.ceil(cacheBits / 8) + tableBytes,
    cycles: { baseline, total: caches.cycles + messages * config.remoteCycles + (remoteLookups + localLookups) * config.l3Cycles },
  };
}
