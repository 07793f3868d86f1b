import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { maskOf, readArraysFor } from "../../analysis/signatures/asym.js";
import { h3Hashes } from "../../analysis/signatures/h3.js";
import { createSignaturePool } from "../../analysis/signatures/index.js";
import { IntervalFilter } from "../../analysis/signatures/interval.js";
import { ignoredBitsOf } from "../../analysis/signatures/ls-sig.js";

const RUNS = { seed: 1, numRuns: 50 };
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);

function afterReading(name, parameters, lines) {
  const signature = createSignaturePool(name, parameters).open();
  for (const line of lines) signature.insertRead(line);
  return signature;
}

describe("the interval filter", () => {
  function intervalsAfter(slots, lines) {
    const filter = new IntervalFilter(slots);
    for (const line of lines) filter.insert(line);
    return filter.intervals.map(({ low, high }) => [low, high]);
  }

  test("merges, then stretches when it is full", () => {
    expect(intervalsAfter(2, [10, 12, 11])).toEqual([[10, 12]]);
    expect(intervalsAfter(2, [10, 12, 11, 20, 23])).toEqual([[10, 12], [20, 23]]);
    const signature = afterReading("interval", { intervals: 2 }, [10, 12, 11, 20, 23]);
    expect(range(0, 30).filter((line) => signature.mayHaveRead(line))).toEqual([10, 11, 12, 20, 21, 22, 23]);
  });

  test("measures nearness by XOR, even across another interval", () => {
    expect(intervalsAfter(2, [4, 7, 9])).toEqual([[4, 9], [7, 7]]);
  });

  test("is exact until it must stretch, and never exceeds its slots", () => {
    fc.assert(fc.property(fc.integer({ min: 1, max: 8 }), fc.array(fc.nat(24), { size: "medium" }), (slots, lines) => {
      const filter = new IntervalFilter(slots);
      const members = new Set();
      let fits = true;
      for (const line of lines) {
        filter.insert(line);
        members.add(line);
        fits &&= [...members].filter((each) => !members.has(each - 1)).length <= slots;
        if (fits) expect(new Set(range(0, 26).filter((each) => filter.test(each)))).toEqual(members);
        expect(filter.intervals.length).toBeLessThanOrEqual(slots);
      }
    }), RUNS);
  });
});

describe("LS-Sig", () => {
  test.each([
    [3, "zero", [3, 3, 3, 3]],
    [5, "one", [0, 5, 5, 5]],
    [3, "piecewise", [0, 1, 2, 3]],
    [5, "piecewise", [0, 1, 3, 5]],
  ])("of radius %i and δ %s ignores %j bits", (radius, delta, ignored) => {
    expect(ignoredBitsOf(radius, delta)).toEqual(ignored);
  });

  test("gives sixteen consecutive lines 30 bits (Table 5.1)", () => {
    const hashes = h3Hashes(4, 10, 1, ignoredBitsOf(3, "piecewise"));
    expect(hashes.map((hash) => new Set(range(0xffff0, 16).map(hash)).size)).toEqual([16, 8, 4, 2]);
  });

  test("changes at most 1, 2 and 3 indexes at distances 1, 2-3 and 4-7", () => {
    fc.assert(fc.property(fc.nat(), fc.nat(), (seed, line) => {
      const hashes = h3Hashes(4, 8, seed, ignoredBitsOf(3, "piecewise"));
      [0, 1, 2, 2, 3, 3, 3, 3].forEach((most, distance) => {
        expect(hashes.filter((hash) => hash(line) !== hash(line ^ distance)).length).toBeLessThanOrEqual(most);
      });
    }), RUNS);
  });

  test("under δ zero confuses an aligned block at any size, but not lines 7 and 8", () => {
    const signature = afterReading("ls-sig", { bits: "1M", delta: "zero" }, [7]);
    expect(range(0, 16).filter((line) => signature.mayHaveRead(line))).toEqual(range(0, 8));
  });
});

describe("a multiset signature", () => {
  test("takes a read for a write only if every hash is shared", () => {
    expect(range(0, 5).map((shared) => afterReading("multiset", { shared }, [77]).mayHaveWritten(77))).toEqual([false, false, false, false, true]);
  });

  test.each([["l1", true], ["l2", false], ["none", false]])("under %s, a write passes for one of a read neighbour: %s", (locality, confused) => {
    const signature = afterReading("multiset", { locality }, [64]);
    signature.insertWrite(65);
    expect(signature.mayHaveWritten(64)).toBe(confused);
  });
});

describe("an asymmetric signature", () => {
  test("marks the read arrays in its mask", () => {
    expect([5, 6, 7].map((readArrays) => maskOf(8, readArrays).toString(2))).toEqual(["11111000", "11111100", "11111110"]);
  });

  test("divides its arrays as §6.3.3 does for Labyrinth, Bayes, Genome, Intruder and Vacation", () => {
    expect([1.22, 1.88, 2.88, 7.64, 5.47].map((ratio) => readArraysFor(8, ratio))).toEqual([4, 5, 6, 7, 7]);
    const { reads, writes } = createSignaturePool("asym", { ratioPercent: 288 }).open();
    expect([reads.bits, writes.bits]).toEqual([6 * 512, 2 * 512]);
  });

  test("divided evenly, reports the same reads as parallel Bloom filters", () => {
    const reported = (name, parameters) => {
      const signature = afterReading(name, { bits: 64, ...parameters }, range(1, 12).map((i) => i * i * 1009));
      return range(0, 2000).filter((line) => signature.mayHaveRead(line));
    };
    expect(reported("bloom", {}).length).toBeGreaterThan(20);
    expect(reported("asym", { readArrays: 4 })).toEqual(reported("bloom", {}));
  });
});

describe("FlexSig", () => {
  const sixteenFilters = (parameters) => createSignaturePool("flexsig", { moduleBits: 1024, filters: 16, ...parameters });
  const held = ({ reads }) => reads.filterCount;
  const split = ({ reads, writes }) => `${reads.filterCount}+${writes.filterCount}`;

  /** What every signature holds after each arrival. */
  function arrivals(pool, priorities, show) {
    const live = [];
    return priorities.map((priority) => {
      live.push(pool.open(priority));
      return live.map(show).join(" ");
    });
  }

  test("gives symmetric newcomers 16, 8 and 5 filters (Figure 5.4)", () => {
    expect(arrivals(sixteenFilters({}), ["low", "low", "low"], held)).toEqual(["16", "8 8", "6 5 5"]);
  });

  test.each([
    ["6.1", { readPriority: 2 }, ["low", "low", "low"], ["10+6", "5+3 5+3", "3+2 3+2 4+2"]],
    ["6.1, mirrored", { readPriority: 1, writePriority: 2 }, ["low", "low", "low"], ["6+10", "3+5 3+5", "2+3 2+3 2+4"]],
    ["6.2", { readPriority: 1 }, ["low", "low", "high"], ["8+8", "4+4 4+4", "2+2 2+2 4+4"]],
    ["6.3", { readPriority: 3 }, ["high", "low", "low"], ["12+4", "7+3 4+2", "6+2 3+1 3+1"]],
  ])("allocates as Table 6.1 does for Figure %s", (_, parameters, priorities, table) => {
    expect(arrivals(sixteenFilters({ allocation: "asymmetric", ...parameters }), priorities, split)).toEqual(table);
  });

  test("leaves freed filters to the next newcomer, for no signature grows", () => {
    const pool = sixteenFilters({});
    const [first, second, third] = range(0, 3).map(() => pool.open());
    pool.close(first);
    pool.close(second);
    expect([third, pool.open()].map(held)).toEqual([5, 11]);
  });

  test("has the published modules as its defaults", () => {
    expect(held(createSignaturePool("flexsig").open())).toBe(64);
    expect(split(createSignaturePool("flexsig", { allocation: "asymmetric" }).open())).toBe("85+43");
  });

  test.each([["symmetric", 16], ["asymmetric", 8]])("%s overflows only beyond %i transactions, and never loses a filter", (allocation, capacity) => {
    const priorities = fc.array(fc.constantFrom("low", "high"), { minLength: capacity, maxLength: capacity });
    fc.assert(fc.property(priorities, fc.integer({ min: 1, max: 7 }), (arriving, highPriority) => {
      const pool = sixteenFilters({ allocation, highPriority });
      expect(pool.capacity).toBe(capacity);
      expect(arriving.map((priority) => pool.open(priority)).map(({ bits }) => bits)).toEqual(arriving.map(() => 1024 / capacity));
      expect(() => pool.open()).toThrow(`at most ${capacity} transactions at once`);
    }), RUNS);
  });
});
