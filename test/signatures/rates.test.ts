// A measurement agrees with a formula if it is within four standard errors, which chance exceeds once in 10,000 times.
import { describe, expect, test } from "vitest";
import { BloomFilter } from "../../analysis/signatures/bloom-filter.js";
import { BloomVectors } from "../../analysis/signatures/bloom-vectors.js";
import { h3Hashes } from "../../analysis/signatures/h3.js";
import { bitSelectionHashes } from "../../analysis/signatures/hash.js";
import { createSignaturePool } from "../../analysis/signatures/index.js";
import { measure } from "./measure.js";

const TOLERANCE = 4;

const errorsFrom = (formula, { rate, standardError }) => (rate - formula) / standardError;
const expectAgreement = (formula, measured) => expect(Math.abs(errorsFrom(formula, measured))).toBeLessThan(TOLERANCE);

/** The share of an array that is set after so many random choices of a bit. */
const filled = (bits, choices) => 1 - (1 - 1 / bits) ** choices;

/** Inserts random lines, in aligned runs, then opens `later` more signatures, and probes one of the first one's sets. */
function rateOf(name, parameters, { read = 0, written = 0, both = 0, run = 1, later = 0, probe = "mayHaveRead", probes }) {
  return measure((seed, nextLine) => {
    const pool = createSignaturePool(name, { ...parameters, seed });
    const signature = pool.open();
    for (const [count, insertions] of [[read, ["insertRead"]], [written, ["insertWrite"]], [both, ["insertRead", "insertWrite"]]]) {
      for (let done = 0; done < count; done += run) {
        const first = nextLine() & -run;
        for (let i = 0; i < run; i++) for (const insert of insertions) signature[insert](first + i);
      }
    }
    for (let i = 0; i < later; i++) pool.open();
    return (line) => signature[probe](line);
  }, probes);
}

const WRITES = { probe: "mayHaveWritten" };
const REGULAR = { bits: 1024, layout: "regular" };
const PLAIN_MULTISET = { bits: 1024, locality: "none" };
const FLEXSIG = { moduleBits: 2048, filters: 16 };

describe("the worked examples", () => {
  test.each([
    ["regular Bloom", "2.40", filled(1024, 128 * 4) ** 4, "bloom", REGULAR, { read: 128 }],
    ["parallel Bloom", "2.41", filled(256, 128) ** 4, "bloom", { bits: 1024 }, { read: 128 }],
    ["separate filters, reads", "8.65", filled(1024, 200 * 4) ** 4, "bloom", REGULAR, { read: 200, written: 20 }],
    ["separate filters, writes", "0.003", filled(1024, 20 * 4) ** 4, "bloom", REGULAR, { read: 200, written: 20, ...WRITES, probes: 10_000 }],
    ["multiset, nothing shared", "1.49", filled(2048, 4 * 220) ** 4, "multiset", { ...PLAIN_MULTISET, shared: 0 }, { read: 200, written: 20 }],
    ["FlexSig, shrunk from 16 filters to 4", "54.5", filled(128, 250) ** 4, "flexsig", FLEXSIG, { read: 250, later: 3 }],
    ["saturation, balanced", "2.4", (1 - Math.exp(-0.5)) ** 4, "bloom", {}, { read: 256, written: 256 }],
    ["saturation, reads alone", "16", (1 - Math.exp(-1)) ** 4, "bloom", {}, { read: 512 }],
  ])("%s: %s percent", (_, percent, formula, name, parameters, filling) => {
    expect((100 * formula).toFixed(percent.split(".")[1]?.length ?? 0)).toBe(percent);
    expectAgreement(formula, rateOf(name, parameters, filling));
  });

  test.each([[1, "0.0039"], [2, "0.037"], [3, "0.11"]])("HARD, %i locks: %s", (locks, published) => {
    const vectors = new BloomVectors(bitSelectionHashes(4, 2, 2), 4);
    const formula = filled(4, locks) ** 4;
    expect(formula.toPrecision(2)).toBe(published);
    expectAgreement(formula, measure((_, nextAddress) => {
      const candidates = Array.from({ length: locks }, () => vectors.of(nextAddress())).reduce((a, b) => a | b);
      return (lock) => !vectors.isEmpty(vectors.intersect(candidates, vectors.of(lock)));
    }));
  });
});

describe("the formulas", () => {
  const ASYMMETRIC = { ...FLEXSIG, allocation: "asymmetric" };

  test.each([
    ["LS-Sig, scattered lines", filled(1024, 128 * 4) ** 4, "ls-sig", { bits: 1024 }, { read: 128 }],
    // A run of eight differs from its nearest earlier lines in 4, 1, 2, 1, 3, 1, 2 and 1 indexes.
    ["LS-Sig, regular, runs of 8", filled(1024, 32 * 15) ** 4, "ls-sig", REGULAR, { read: 256, run: 8 }],
    ["multiset, 3 shared, disjoint sets", filled(2048, 3 * 300 + 300) ** 4, "multiset", PLAIN_MULTISET, { read: 200, written: 100, ...WRITES }],
    ["multiset, 4 shared", filled(2048, 4 * 200) ** 4, "multiset", { ...PLAIN_MULTISET, shared: 4 }, { both: 200 }],
    ["ASYM, 5 arrays for reads", filled(256, 200) ** 5, "asym", { bits: 1024 }, { read: 200, written: 100 }],
    ["ASYM, 3 arrays for writes", filled(256, 100) ** 3, "asym", { bits: 1024 }, { read: 200, written: 100, ...WRITES }],
    ["ASYM, 4 arrays for writes", filled(256, 128) ** 4, "asym", { bits: 1024, readArrays: 4 }, { written: 128, ...WRITES }],
    ["FlexSig, 4 groups of 2", filled(256, 250) ** 4, "flexsig", { ...FLEXSIG, grouping: 2 }, { read: 150, written: 100, later: 1 }],
    ["asymmetric FlexSig, 5 filters for reads", filled(128, 100) ** 5, "flexsig", ASYMMETRIC, { read: 100, written: 50, later: 1 }],
    ["asymmetric FlexSig, 3 filters for writes", filled(128, 50) ** 3, "flexsig", ASYMMETRIC, { read: 100, written: 50, later: 1, ...WRITES }],
  ])("%s", (_, formula, name, parameters, filling) => {
    expectAgreement(formula, rateOf(name, parameters, filling));
  });

  test("Pacman's eight filters of 128 bits", () => {
    expectAgreement(filled(128, 128) ** 8, measure((seed, nextLine) => {
      const filter = BloomFilter.parallel(h3Hashes(8, 7, seed), 128);
      for (let i = 0; i < 128; i++) filter.insert(nextLine());
      return (line) => filter.test(line);
    }));
  });
});

describe("where a published formula fails", () => {
  test("LS-Sig's is too high for parallel arrays, which runs fill unevenly", () => {
    const measured = rateOf("ls-sig", { bits: 1024 }, { read: 256, run: 8 });
    expect(errorsFrom(filled(1024, 32 * 15) ** 4, measured)).toBeLessThan(-TOLERANCE);
    expectAgreement([8, 4, 2, 1].reduce((product, bitsOfRun) => product * filled(256 / bitsOfRun, 32), 1), measured);
  });

  test("LS-Sig's is too low for the neighbour of an inserted line, which only one hash tells apart", () => {
    const measured = measure((seed, nextLine) => {
      const signature = createSignaturePool("ls-sig", { bits: 1024, seed }).open();
      const lines = Array.from({ length: 128 }, nextLine);
      for (const line of lines) signature.insertRead(line);
      return () => signature.mayHaveRead(lines.pop() ^ 1);
    }, 128);
    expect(errorsFrom(filled(1024, 128 * 4) ** 4, measured)).toBeGreaterThan(TOLERANCE);
    expectAgreement(filled(256, 128), measured);
  });

  test("the multiset one is too high when lines both read and written fill the unshared array faster", () => {
    const measured = rateOf("multiset", PLAIN_MULTISET, { both: 200 });
    expect(errorsFrom(filled(2048, 3 * 200 + 400) ** 4, measured)).toBeLessThan(-TOLERANCE);
    expectAgreement(filled(512, 200) ** 3 * filled(512, 400), measured);
  });
});
