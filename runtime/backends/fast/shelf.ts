// Thousands of tasks may read a block with no order among them, and each leaves a span that only a writer cares about.
// So old read spans move to the end of the list, the shelf, where readers stop looking.
import type { Address } from "../../memory/heap.js";
import { type AccessKind, type Slot, isWrite } from "../access.js";
import type { Blocks } from "./blocks.js";
import { END, FORM, NEXT, SHELVED, SLOT, START, TIME, isLane, isShelved, isSpan, kindOf } from "./records.js";

/** A reader that passes more read spans than this shelves all but the latest few. */
export const MAX_READ_SPANS = 24;
const READ_SPANS_KEPT = 8;
const MIN_ROOM = 64;
const SPANS_OF_A_REGULAR = 8;

export const isReadSpan = (form: number): boolean => isSpan(form) && !isWrite(form);

/** Needs the block's lock. Returns whether it also went through the whole shelf, which is rare. */
export function shelve(blocks: Blocks, head: Address): boolean {
  const { words } = blocks;
  let end = head;
  while (words[end] !== 0 && !isShelved(words, words[end])) end = words[end] + NEXT;
  let room = words[end] === 0 ? MIN_ROOM : words[words[end] + SHELVED];
  let readSpans = 0;
  for (let link = head; link !== end; ) {
    const record = words[link];
    if (!isReadSpan(words[record + FORM]) || ++readSpans <= READ_SPANS_KEPT) {
      link = record + NEXT;
      continue;
    }
    if (end === record + NEXT) {
      end = link;
    } else {
      words[link] = words[record + NEXT];
      words[record + NEXT] = words[end];
      words[end] = record;
    }
    words[record + SHELVED] = room = Math.max(1, room - 1);
  }
  if (room === 1) tidy(blocks, end);
  return room === 1;
}

/** Whether the slot has no lane of this kind, and so many spans that it should. */
export function isRegular({ words }: Blocks, head: Address, slot: Slot, kind: AccessKind): boolean {
  let spans = 0;
  for (let record = words[head]; record !== 0; record = words[record + NEXT]) {
    const form = words[record + FORM];
    if (words[record + SLOT] !== slot || kindOf(form) !== kind) continue;
    if (isLane(form)) return false;
    if (isSpan(form)) spans++;
  }
  return spans >= SPANS_OF_A_REGULAR;
}

/** A reader that comes back does not find its shelved span, and makes another. Keeps the latest of each. */
function tidy(blocks: Blocks, shelf: Address): void {
  const { words } = blocks;
  const keyOf = (span: Address): string => `${words[span + SLOT]} ${words[span + FORM]} ${words[span + START]} ${words[span + END]}`;
  const latest = new Map<string, Address>();
  for (let span = words[shelf]; span !== 0; span = words[span + NEXT]) {
    const rival = latest.get(keyOf(span));
    if (rival === undefined || words[rival + TIME] < words[span + TIME]) latest.set(keyOf(span), span);
  }
  blocks.removeIf(shelf, (span) => latest.get(keyOf(span)) !== span);
  words[words[shelf] + SHELVED] = Math.max(MIN_ROOM, latest.size);
}
