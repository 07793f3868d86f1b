import { expect, test } from "vitest";
import { fasttrack, hb, radish } from "../../analysis/detectors/backends.js";
import { Oracle } from "./oracle.js";
import { forAllTraces } from "./random.js";
import { firstRaces, run } from "./run.js";

test("hb reports only races, and every access that has one", () => {
  let races = 0;
  forAllTraces({ atomicData: 2 }, (trace) => {
    const oracle = new Oracle(trace);
    const { pairs } = run(hb, trace);
    expect(pairs.filter(([earlier, later]) => !oracle.isRace(earlier, later))).toEqual([]);
    expect(new Set(pairs.map(([, later]) => later))).toEqual(new Set(oracle.races().map(([, later]) => later)));
    races += pairs.length;
  });
  expect(races).toBeGreaterThan(100);
});

test.each([
  ["fasttrack", fasttrack, {}],
  ["radish", radish, { l1Bytes: 128, l1Ways: 2, l2Bytes: 256, l2Ways: 2, l3Bytes: "1K" }],
])("%s finds the same first race on each byte", (_, model, machine) => {
  forAllTraces({ atomicData: 2, clear: 1, copy: 1, refusal: 1 }, (trace) => {
    expect(firstRaces(run(model, trace, machine).found)).toEqual(firstRaces(run(hb, trace).found));
  });
});
