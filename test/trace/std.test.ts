import fc from "fast-check";
import { expect, test } from "vitest";
import { fasttrack, hb, radish } from "../../analysis/detectors/backends.js";
import { runModel } from "../../analysis/detectors/run.js";
import { Execution } from "../../analysis/execution/index.js";
import { TraceError } from "../../analysis/trace/chunks.js";
import { resolveMachine } from "../../runtime/backends/radish/index.js";
import { traceOf } from "./recording.js";

const SETTINGS = { seed: 11, numRuns: 200 };
const RACY = ["T0|w(x)|1", "T0|fork(T1)|2", "T0|acq(m)|3", "T0|w(y)|4", "T0|rel(m)|5", "T1|r(x)|6", "T1|r(y)|7", "T0|join(T1)|8", "T0|w(y)|9", ""].join("\n");
const open = (text: string | Buffer) => new Execution(traceOf(Buffer.from(text), "a.std"));

function racesIn(text: string | Buffer, model = hb, config = {}): string[] {
  const { findings } = runModel(model, config, open(text));
  return findings.map(({ element, earlier, access }) => [element, ...[earlier, access].map(({ thread, location }) => `${thread.name}@${location?.line}`)].join(" "));
}

test.each(Object.entries({
  "as it is": RACY,
  "with CRLF": RACY.replaceAll("\n", "\r\n"),
  "with CR": RACY.replaceAll("\n", "\r"),
  "with a byte-order mark": `\uFEFF${RACY}`,
  "with blank lines": `\n \n${RACY.replaceAll("\n", "\n\t\r\n")}`,
  "with spaces": RACY.replace(/[|()]/g, " $& "),
  "with no last line break": RACY.trim(),
  "with transactions": `T0|begin|0\nT0|begin(a)|0\n${RACY}T0|end()|0\nT0|end\n`,
  "with bare thread numbers": RACY.replaceAll("(T1)", "(1)"),
  "in UTF-16": Buffer.from(`\uFEFF${RACY}`, "utf16le"),
  "in big-endian UTF-16 with no mark": Buffer.from(RACY, "utf16le").swap16(),
}))("a trace %s has the same race", (_, text) => {
  expect([racesIn(text), open(text).survey.warning]).toEqual([["y T0@4 T1@7"], undefined]);
});

test("names and locations are any text", () => {
  const [{ element, access, earlier }] = runModel(hb, {}, open("main|w(A.f(é)[0])|src/A.java:12\npool-1|w(A.f(é)[0])|here\n")).findings;
  expect([element, access.thread.name, access.location.file, earlier.location]).toMatchObject(["A.f(é)[0]", "pool-1", "[location here]", { file: "src/A.java", line: 12 }]);
});

test("a thread may be forked twice, and go on after a join", () => {
  expect(racesIn("T1|w(x)|1\nT0|join(T1)|2\nT0|w(x)|3\nT0|fork(T1)|4\nT1|w(x)|5\nT0|join(T9)|6\nT0|r(x)|7\n")).toEqual(["x T1@5 T0@7"]);
});

test("variables and locks have lines of their own, and the first locks have distinct signature bits", () => {
  const execution = open(Array.from({ length: 300 }, (_, i) => `T0|acq(v${i})|1\nT0|w(v${i})|2\n`).join(""));
  const [locks, variables] = [[], []];
  execution.play({ access: ({ address }) => variables.push(address), lock: (_, { address }) => locks.push(address), clear: () => undefined });
  const distinct = (addresses: number[], shift: number, mask = -1) => new Set(addresses.map((address) => (address >> shift) & mask)).size;
  expect([distinct([...locks, ...variables], 6), distinct(locks.slice(0, 256), 2, 255)]).toEqual([600, 256]);
  expect([2, 4, 6, 8].map((shift) => distinct(locks.slice(0, 4), shift, 3))).toEqual([4, 4, 4, 4]);
  expect(locks.map((address) => execution.names.memoryAt(address, 1, 0).element)).toEqual(locks.map((_, i) => `v${i}`));
});

test.each([
  ["T0|w(x)|1\r\n\r\nT0|write(x)|2\n", 'a.std is corrupt at line 3, "T0|write(x)|2": its operation is not one of r, w, acq, rel, fork, join, begin, end'],
  ["T0|w(x)|1\nT0|w|2\n", 'a.std is corrupt at line 2, "T0|w|2": its operation has no operand in parentheses'],
  ["T0|w(x)|1\n|w(x)|\x1b[2J\n", /line 2, "\|w\(x\)\|[^\p{Cc}]+": it does not start with a thread/u],
  [`T0|w(x)|1\nT0|w(${"x".repeat(70_000)})|1\n`, /line 2, "T0\|w\(x+…": it is over 64 KiB long/],
  ['{"format": "lard-report"}', /^a.std is not a lard trace, and not in the STD format .* at line 1, /],
  ["\x7fELF\0\0\x02>", /line 1, which is not text/],
  ["\n\n", "a.std is blank, so it is not a trace"],
  ["", "a.std is empty, so it is not a lard trace"],
  [Buffer.from([0x1f, 0x8b, 8]), "a.std is compressed with gzip. Unpack it first."],
])("bad input %# is refused with its cause and place", (text, message) => {
  expect(() => open(text).survey).toThrow(message);
  expect(() => racesIn(text, fasttrack)).toThrow(message);
});

test("a trace that is cut anywhere is read up to its last whole event", () => {
  for (let length = RACY.indexOf("\n"); length < RACY.length; length++) {
    const rest = RACY.slice(0, length).split("\n").at(-1);
    expect(open(RACY.slice(0, length)).survey.warning !== undefined, rest).toBe(rest !== "" && !rest.includes(")"));
  }
});

test("a damaged trace is refused or analysed, and nothing else", () => {
  const edits = fc.array(fc.tuple(fc.nat(RACY.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("|()\r\n T01")))), { minLength: 1, maxLength: 4 });
  const outcomes = new Set();
  fc.assert(fc.property(edits, (changes) => {
    const bytes = Buffer.from(RACY);
    for (const [at, byte] of changes) bytes[at] = byte;
    try {
      outcomes.add(typeof racesIn(bytes, fasttrack));
    } catch (error) {
      expect(error).toBeInstanceOf(TraceError);
      outcomes.add("refusal");
    }
  }), { ...SETTINGS, numRuns: 500 });
  expect(outcomes.size).toBe(2);
});

test("the backends agree with plain vector clocks on the racy variables, with more threads than hosts", () => {
  const event = fc.tuple(fc.oneof(fc.nat(2), fc.nat(90)), fc.constantFrom("r", "w", "acq", "rel", "fork", "join"), fc.nat(5));
  const introductions = Array.from({ length: 91 }, (_, thread) => `T${thread}|r(z)|0\n`).join("");
  fc.assert(fc.property(fc.array(event, { minLength: 1, maxLength: 60, size: "max" }), (events) => {
    const [clocks, past, racy] = [{}, [], new Set()];
    const pass = (from, to) => (clocks[to] = new Set([...(clocks[to] ?? []), ...(clocks[from] ?? [])]));
    for (const [thread, operation, operand] of events) {
      const own = (clocks[`T${thread}`] ??= new Set());
      if (operation.length === 1) {
        if (past.some((each) => each.operand === operand && `${each.operation}${operation}` !== "rr" && !own.has(each))) racy.add(`${operand}`);
        own.add(past[past.push({ operand, operation }) - 1]);
      } else {
        const ends = [`T${thread}`, `${operation === "acq" || operation === "rel" ? "L" : "T"}${operand}`];
        pass(...(operation === "rel" || operation === "fork" ? ends : ends.reverse()));
      }
    }
    const text = introductions + events.map(([thread, operation, operand], line) => `T${thread}|${operation}(${operand})|${line + 1}\n`).join("");
    for (const [model, config] of [[hb, {}], [fasttrack, {}], [radish, resolveMachine({ l3Bytes: "256K" })]]) {
      expect(new Set(racesIn(text, model, config).map((race) => race.split(" ")[0])), model.name).toEqual(racy);
    }
  }), { ...SETTINGS, numRuns: 40 });
});
