// The default backend: FastTrack (Flanagan and Freund 2009) with the ownership of FIB (Wood et al. 2017).
//
// A region is cut into blocks, and a block's history is a short list of records, each holding epochs of one thread
// (records.ts). A thread that finds every conflicting record ordered before it becomes an owner of the block, and from
// then on marks its accesses with plain stores (owner.ts, shortcut.ts). Any number of readers can be owners at once.
//
// Departures from the papers:
// - Ownership is by block, while history stays exact to the byte.
// - FIB asks an owner to hand over at its next yield point. A JavaScript thread may never reach one, so here the
//   newcomer revokes at once, and the owner validates its marks before it next synchronizes.
// - For that, no thread overwrites another's marks. Epochs that FastTrack would overwrite are pruned later (forget.ts).
import { MAX_HOSTS } from "../../memory/lock.js";
import type { Address, Heap } from "../../memory/heap.js";
import type { Backend, BackendDefinition } from "../backend.js";
import { FastHistory } from "./history.js";
import { Counter, Owner, ROW_WORDS, TOKEN_LIMIT, counterAddress } from "./owner.js";

const COUNTER_NAMES: [Counter, string][] = [
  [Counter.Locked, "checks under a block's lock"],
  [Counter.Visited, "checks by a block's visitor"],
  [Counter.Granted, "permits granted"],
  [Counter.Renewed, "permits renewed"],
  [Counter.Revoked, "permits revoked"],
  [Counter.Validated, "lanes validated"],
  [Counter.Pruned, "records pruned"],
  [Counter.Collapsed, "lanes collapsed into spans"],
  [Counter.Surveyed, "blocks surveyed for a loop"],
  [Counter.Covered, "blocks that a loop had covered already"],
  [Counter.Repeated, "blocks whose span only needed a new time"],
  [Counter.Combed, "blocks recorded from strides"],
  [Counter.Stamped, "blocks recorded from scattered marks"],
  [Counter.Lent, "covered stretches left unchecked"],
];

function total(heap: Heap, rows: Address, counter: Counter): number {
  let sum = 0;
  for (let host = 1; host <= MAX_HOSTS; host++) sum += heap.words[counterAddress(rows, host, counter)] >>> 0;
  return sum;
}

/** A low `tokenLimit` lets a test see tokens run out. */
export function defineFast({ tokenLimit = TOKEN_LIMIT, ownership = true }): BackendDefinition {
  return {
    create: (heap) => heap.allocate((MAX_HOSTS + 1) * ROW_WORDS),
    open(heap, rows, host): Backend {
      const owner = new Owner(heap.words, rows, host, tokenLimit, ownership);
      return {
        createHistory: FastHistory.create,
        openHistory: (shadow, address, byteLength) => new FastHistory(owner, shadow, address, byteLength),
        switchTo: (thread) => owner.switchTo(thread),
        clockChanged: () => owner.clockChanged(),
        settle: () => owner.settle(),
        seemsUnsettled: () => owner.seemsUnsettled(),
        statistics: () => Object.fromEntries(COUNTER_NAMES.map(([counter, name]) => [name, total(heap, rows, counter)])),
      };
    },
  };
}

export const fast = defineFast({});
