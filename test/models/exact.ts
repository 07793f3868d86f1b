// What the tests of the exact models share.
import { expect } from "vitest";
import { hb } from "../../analysis/detectors/backends.js";
import type { Model } from "../../analysis/detectors/model.js";
import { EventKind } from "../../runtime/trace/format.js";
import type { TraceBuilder } from "./builder.js";
import { type Shape, forAllTraces } from "./random.js";
import { type Occurrence, firstRaces, run } from "./run.js";

const EVERYTHING = { atomicData: 2, clear: 1, copy: 1, refusal: 1 };

/** Racy, and then with so much order that histories grow old before their first race. */
const SHAPES: Shape[] = [
  { ...EVERYTHING, lines: 6 },
  { ...EVERYTHING, threads: 4, lines: 3, bytes: 8, load: 16, store: 3, message: 16, barrier: 3, steps: 160 },
];

/** Has every seventh access be one from an earlier epoch of its thread, which is restored. */
function withRestores(trace: TraceBuilder): TraceBuilder {
  const epochs: Record<number, number[]> = {};
  const times: Record<number, number> = {};
  for (const event of trace.events.splice(0)) {
    const { thread, site } = event;
    if (event.kind === EventKind.Access && !event.refused && site % 7 < 2) {
      trace.add(thread, { kind: EventKind.Epoch, slot: thread, time: (times[thread] = (times[thread] ?? 0) + 1) });
      (epochs[thread] ??= []).push(times[thread]);
      if (site % 7 === 0) Object.assign(event, { kind: EventKind.Restore, slot: thread, time: epochs[thread].at(-2) ?? 1 });
    }
    trace.events.push(event);
  }
  return trace;
}

/** One for each byte of each occurrence. */
const byByte = (found: Occurrence[]) => found.flatMap((each) => Array.from({ length: each.size }, (_, index) => ({ ...each, byte: each.address + index })));
export const racingBytes = (found: Occurrence[]) => new Set(byByte(found).map(({ later, byte }) => `${later} ${byte}`));

/** Requires the first races of `hb`, with the same earlier accesses, and no racing byte that it lacks. Sums each variant's statistics. */
export function expectEqualToHb(model: Model, variants: Record<string, unknown>[], runs: number, also?: (own: Occurrence[], exact: Occurrence[]) => void) {
  const totals = variants.map((): Record<string, number> => ({ races: 0 }));
  const check = (trace: TraceBuilder) => {
    const exact = run(hb, withRestores(trace)).found;
    const first = firstRaces(exact);
    const racing = racingBytes(exact);
    const named = new Set(byByte(exact).map(({ earlier, later, byte }) => `${earlier} ${later} ${byte}`));
    variants.forEach((variant, index) => {
      const { found, statistics } = run(model, trace, variant);
      expect(firstRaces(found)).toEqual(first);
      expect(byByte(found).filter(({ earlier, later, byte }) => first[byte] === later && !named.has(`${earlier} ${later} ${byte}`))).toEqual([]);
      expect([...racingBytes(found)].filter((each) => !racing.has(each))).toEqual([]);
      also?.(found, exact);
      for (const [label, value] of Object.entries({ ...statistics, races: found.length })) totals[index][label] = (totals[index][label] ?? 0) + Number(value);
    });
  };
  for (const shape of SHAPES) forAllTraces(shape, check, runs);
  return totals;
}
