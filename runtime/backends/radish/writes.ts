// Reads the writes to some bytes out of hardware and software alike. No instruction of RADISH does this, so it is not timed.
import type { Address } from "../../memory/heap.js";
import { type PastAccess, type Slot, type Time, isWrite } from "../access.js";
import { Context } from "./context.js";
import { Entry } from "./entries.js";
import type { Machine } from "./machine.js";
import { Metadata } from "./metadata.js";
import type { PageTable } from "./page-table.js";
import { Races } from "./races.js";
import { type Mask, Span } from "./span.js";

export function writesIn({ words, clocks, scheduler }: Machine, pages: PageTable, start: number, end: number): PastAccess[] {
  const found = new Races(words);
  const add = (entry: Address, bytes: Mask, slot: Slot, time: Time): void => {
    if (isWrite(words[entry + Entry.Kind])) found.add(entry, bytes & words[entry + Entry.Bytes], slot, time);
  };
  pages.forEachMapped(start, end, (span, bytes, spanStart) => {
    found.beginSpan(spanStart);
    for (let holder = words[span + Span.Holders]; holder !== 0; holder = words[holder + Metadata.NextHolder]) {
      const context = words[holder + Metadata.Context];
      for (let entry = words[holder + Metadata.Entries]; entry !== 0; entry = words[entry + Entry.Next]) {
        add(entry, bytes, words[context + Context.Slot], clocks.decode(context, words[entry + Entry.Clock]));
      }
    }
    for (let entry = words[span + Span.Saved]; entry !== 0; entry = words[entry + Entry.Next]) {
      add(entry, bytes & ~words[span + Span.Stale], words[entry + Entry.Slot], words[entry + Entry.Clock]);
    }
  });
  return found.any ? found.list(scheduler.tick) : [];
}
