import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MachineError } from "../../runtime/backends/machine/parameters.js";
import { createSignaturePool, SIGNATURES } from "../../analysis/signatures/index.js";

const RUNS = { seed: 1, numRuns: 40 };
const line = fc.oneof(fc.nat(40), fc.nat(2 ** 31 - 1));
const steps = fc.array(
  fc.record({
    thread: fc.nat(7),
    action: fc.constantFrom("read", "read", "read", "write", "write", "end"),
    priority: fc.constantFrom("low", "high"),
    line,
  }),
  { minLength: 30, maxLength: 120 },
);

const SMALL_FLEXSIG = { moduleBits: 512, filters: 16 };
const DESIGNS = [
  ...SIGNATURES.map(({ name }) => [name, {}]),
  ["bloom", { bits: 64, layout: "regular" }],
  ["bloom", { bits: 24, hashes: 3 }],
  ["interval", { intervals: 2 }],
  ["ls-sig", { bits: 64, radius: 5 }],
  ["ls-sig", { delta: "zero" }],
  ["ls-sig", { delta: "one", layout: "regular" }],
  ["multiset", { bits: 64, shared: 0, locality: "none" }],
  ["multiset", { shared: 4, locality: "l1" }],
  ["asym", { bits: 64, readArrays: 7 }],
  ["flexsig", SMALL_FLEXSIG],
  ["flexsig", { ...SMALL_FLEXSIG, grouping: 2 }],
  ["flexsig", { allocation: "asymmetric" }],
  ["flexsig", { ...SMALL_FLEXSIG, allocation: "asymmetric", highPriority: 7, writePriority: 7 }],
];

describe.each(DESIGNS)("%s %j", (name, parameters) => {
  test("starts empty, says when it already reported a line, and misses none while others come and go", () => {
    const pool = createSignaturePool(name, parameters);
    fc.assert(fc.property(steps, (script) => {
      const live = new Map();
      const faults = [];
      for (const [at, { thread, action, priority, line }] of script.entries()) {
        if (!live.has(thread)) {
          const signature = pool.open(priority);
          if (script.some((step) => signature.mayHaveRead(step.line) || signature.mayHaveWritten(step.line))) faults.push([at, "not empty"]);
          live.set(thread, { signature, read: [], write: [] });
        }
        const { signature, ...lines } = live.get(thread);
        if (action === "end") {
          pool.close(signature);
          live.delete(thread);
        } else {
          const [before, said] = action === "read"
            ? [signature.mayHaveRead(line), signature.insertRead(line)]
            : [signature.mayHaveWritten(line), signature.insertWrite(line)];
          if (before !== said) faults.push([at, "wrong answer to an insertion"]);
          lines[action].push(line);
        }
        for (const each of live.values()) {
          const complete = each.read.every((x) => each.signature.mayHaveRead(x)) && each.write.every((x) => each.signature.mayHaveWritten(x));
          if (!complete) faults.push([at, "false negative"]);
        }
      }
      for (const { signature } of live.values()) pool.close(signature);
      expect(faults).toEqual([]);
    }), RUNS);
  });
});

test("the default signature reports only what it was given", () => {
  fc.assert(fc.property(fc.array(line), fc.array(line), line, (reads, writes, other) => {
    const signature = createSignaturePool().open();
    for (const each of reads) signature.insertRead(each);
    for (const each of writes) signature.insertWrite(each);
    for (const probe of [...reads, ...writes, other]) {
      expect([signature.mayHaveRead(probe), signature.mayHaveWritten(probe)]).toEqual([reads.includes(probe), writes.includes(probe)]);
    }
  }), RUNS);
});

test("a signature's size counts both sets once", () => {
  const sizes = Object.fromEntries(SIGNATURES.map(({ name }) => [name, createSignaturePool(name).open().bits]));
  expect(sizes).toEqual({ exact: Infinity, bloom: 4096, interval: 1260, "ls-sig": 4096, multiset: 4096, asym: 4096, flexsig: 8192 });
});

test.each([
  ["cuckoo", {}, 'unknown signature "cuckoo": use one of exact, bloom, interval, ls-sig, multiset, asym, flexsig'],
  ["exact", { bits: 64 }, 'signature exact has no parameters, but "bits" was given'],
  ["bloom", { bits: 1000 }, "bits ÷ 4 hashes, which must be a power of two and at least 2, not 250"],
  ["bloom", { bits: 8, hashes: 8 }, "at least 2, not 1"],
  ["bloom", { bits: 96, hashes: 3, layout: "regular" }, "an array of bits, which must be a power of two"],
  ["multiset", { hashes: 2 }, "shared must be at most hashes (2), not 3"],
  ["asym", { readArrays: 8 }, "readArrays must leave one of the 8 arrays for writes"],
  ["flexsig", { filters: 48 }, "moduleBits ÷ 48 filters"],
  ["flexsig", { grouping: 3 }, "grouping must be a power of two that divides filters (64), not 3"],
  ["flexsig", { allocation: "asymmetric", filters: 2, grouping: 2 }, "a filter for reads and one for writes"],
  ["flexsig", { allocation: "asymmetric", lowPriority: 3 }, "highPriority must be at least lowPriority (3), not 2"],
])("%s refuses %j", (name, parameters, cause) => {
  expect(() => createSignaturePool(name, parameters)).toThrow(MachineError);
  expect(() => createSignaturePool(name, parameters)).toThrow(cause);
});

test.each(SIGNATURES.filter(({ parameters }) => parameters.length > 0))("$name works or says why not at its parameters' limits", ({ name, parameters }) => {
  const limits = parameters.map((each) => [each.name, fc.constantFrom(...(each.choices ?? [each.default, each.min, each.max]))]);
  fc.assert(fc.property(fc.record(Object.fromEntries(limits)), line, (given, written) => {
    let pool;
    try {
      pool = createSignaturePool(name, given);
    } catch (error) {
      expect(error).toBeInstanceOf(MachineError);
      return;
    }
    const signature = pool.open();
    expect([signature.insertWrite(written), signature.mayHaveWritten(written)]).toEqual([false, true]);
  }), RUNS);
});
