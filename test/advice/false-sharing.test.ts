import { expect, test } from "vitest";
import { scramble } from "../../analysis/advice/scramble.js";
import { adviceOn, inBursts, repeat } from "./script.js";

const sharingOf = (write) => adviceOn(write, "false sharing");
const offsetsOf = ({ between }) => between.map(({ buffer }) => buffer.start);

test("neighbouring counters are found in every schedule, plain or atomic", () => {
  const found = [1, 1000].flatMap((burst) => sharingOf((s) => inBursts(1000, burst, (t) => s.bump(t, 4 * t))));
  expect(found).toMatchObject(Array(2).fill({ transfers: 4000, chance: 1, padding: { count: 15, unit: "element" } }));
  expect(sharingOf((s) => inBursts(1000, 1000, (t) => s.at(1, () => s.atomic(t, "add", 8 * t - 8, 2, 0, 8))))).toMatchObject([{ padding: { count: 7 } }]);
});

test("what lies across the end of a line is found, since the buffer may start elsewhere, and the padding ends it", () => {
  const records = (stride) => sharingOf((s) => inBursts(200, 200, (t) => repeat(16, (field) => s.bump(t, stride * t + 4 * field))));
  const [found] = records(64);
  expect([offsetsOf(found), found.chance]).toEqual([[124, 128], 0.75]);
  expect(records(64 + 4 * found.padding.count)).toEqual([]);
});

test("elements that are dealt out in turn are found, though each is written once", () => {
  expect(sharingOf((s) => inBursts(4000, 4000, (t, i) => s.at(1, () => s.store(t, 8 * i + 4 * t))))).toMatchObject([{ isInterleaved: true }]);
});

test("a value that is only read is found beside one that is written", () => {
  const [found] = sharingOf((s) => inBursts(1000, 100, (t) => (t === 1 ? s.bump(1, 0) : s.at(5, () => s.load(2, 4), "limit"))));
  expect(found.between.map(({ name }) => name)).toEqual(["cells", "limit"]);
});

test.each<[string, (script) => unknown]>([
  ["the boundary between two halves", (s) => inBursts(5010, 5010, (t, i) => s.bump(t, 4 * (501 * t + (i % 501))))],
  ["true sharing", (s) => inBursts(1000, 100, (t, i) => s.at(1, () => s.atomic(t, "add", 4 * (i % 4), 2)))],
  ["picking elements at random", (s) => inBursts(600, 600, (t, i) => repeat(5, () => s.bump(t, 4 * Math.floor(2048 * scramble(i, t)))))],
  ["setting up", (s) => [repeat(1000, () => s.bump(1, 0)), s.fork(1, 2), repeat(1000, () => s.bump(2, 4))]],
  ["turns between barriers", (s) => inBursts(4, 1, (t) => [repeat(300, () => s.bump(t, 4 * t)), s.meet(1)])],
  ["turns by a flag", (s) => [s.atomic(2, "load", 512), repeat(1000, () => s.bump(1, 0)), s.atomic(1, "store", 512, 1), s.atomic(2, "load", 512), repeat(1000, () => s.bump(2, 4))]],
  ["sections of one lock", (s) => inBursts(500, 1, (t) => s.section(t, () => s.bump(t, 4 * t)))],
])("%s is not false sharing", (_, write) => {
  expect(sharingOf(write)).toEqual([]);
});
