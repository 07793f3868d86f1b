import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BloomFilter } from "../../analysis/signatures/bloom-filter.js";
import { BloomVectors } from "../../analysis/signatures/bloom-vectors.js";
import { h3FromRows, h3Hash, h3Hashes } from "../../analysis/signatures/h3.js";
import { bitSelectionHashes } from "../../analysis/signatures/hash.js";

const key = fc.nat(2 ** 31 - 1);
const RUNS = { seed: 1, numRuns: 50 };

describe("H3", () => {
  test("the rows 10, 11, 01, 10 give [x3 ^ x2 ^ x0, x2 ^ x1]", () => {
    const hash = h3FromRows([0b10, 0b11, 0b01, 0b10].reverse());
    expect(hash(0b0110)).toBe(0b10);
    for (let x = 0; x < 16; x++) {
      const [x0, x1, x2, x3] = [0, 1, 2, 3].map((bit) => (x >> bit) & 1);
      expect(hash(x)).toBe(2 * (x3 ^ x2 ^ x0) + (x2 ^ x1));
    }
  });

  test("is linear over XOR", () => {
    fc.assert(fc.property(fc.nat(), key, key, (seed, x, y) => {
      const hash = h3Hash(10, seed);
      expect(hash(x ^ y)).toBe(hash(x) ^ hash(y));
    }), RUNS);
  });

  test("reaches every index, even from as few key bits as index bits", () => {
    fc.assert(fc.property(fc.nat(), (seed) => {
      const hash = h3Hash(5, seed, 26);
      const indexes = Array.from({ length: 32 }, (_, top) => hash(top << 26));
      expect(indexes.sort((a, b) => a - b)).toEqual([...indexes.keys()]);
    }), RUNS);
  });

  test("follows its seed", () => {
    const indexes = (seed) => h3Hashes(4, 16, seed).map((hash) => hash(12345));
    expect(indexes(1)).toEqual(indexes(1));
    expect(new Set([...indexes(1), ...indexes(2)]).size).toBe(8);
  });

  test("refuses a rank that it cannot reach", () => {
    expect(() => h3Hash(8, 1, 24)).toThrow("no H3 hash maps 7 bits onto 8");
    expect(() => h3Hash(Math.log2(100), 1)).toThrow(RangeError);
  });
});

describe.each([
  ["regular", () => BloomFilter.regular(h3Hashes(4, 6, 1), 64)],
  ["parallel", () => BloomFilter.parallel(h3Hashes(8, 7, 1), 128)],
])("a %s Bloom filter", (_, create) => {
  test("reports every key until it is cleared, and says when it already did", () => {
    const filter = create();
    fc.assert(fc.property(fc.array(key, { size: "medium" }), (keys) => {
      const said = keys.map((each) => [filter.test(each), filter.insert(each)]);
      expect(said.filter(([before, atInsertion]) => before !== atInsertion)).toEqual([]);
      expect(keys.filter((each) => !filter.test(each))).toEqual([]);
      filter.clear();
      expect(keys.filter((each) => filter.test(each))).toEqual([]);
    }), RUNS);
  });
});

describe("HARD's vectors", () => {
  const vectors = new BloomVectors(bitSelectionHashes(4, 2, 2), 4);

  test("address bits 2 to 9 choose one bit in each part", () => {
    expect(vectors.of(0b11_10_01_00_11)).toBe(0b1000_0100_0010_0001);
    expect(vectors.of(0x124 + 1024)).toBe(vectors.of(0x124));
    expect(vectors.full).toBe(0xffff);
  });

  test("one empty part makes an empty set", () => {
    expect(vectors.isEmpty(vectors.intersect(vectors.of(0), vectors.of(0x100)))).toBe(true);
    expect(vectors.isEmpty(vectors.intersect(vectors.full, vectors.of(0x100)))).toBe(false);
  });

  test("may have 32 bits and no more", () => {
    const wide = new BloomVectors(bitSelectionHashes(4, 3, 0), 8);
    expect(wide.intersect(wide.full, wide.of(0o7777))).toBe(0x80808080);
    expect(wide.isEmpty(0x80808080)).toBe(false);
    expect(() => new BloomVectors(bitSelectionHashes(4, 4, 0), 16)).toThrow("at most 32 bits, not 64");
  });
});
