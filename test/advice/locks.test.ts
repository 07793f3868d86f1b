import { expect, test } from "vitest";
import { scramble } from "../../analysis/advice/scramble.js";
import { LOCK, adviceOn, inBursts, linesOf, repeat } from "./script.js";

const locksOf = (write) => adviceOn(write, "lock");
const pick = (thread, index, count) => Math.floor(scramble(index, 100 + thread) * count);

test("the conflict rate is that of the data, and the same in every schedule", () => {
  const rates = [1, 2500].map((burst) => locksOf((s) => inBursts(2500, burst, (t, i) => s.section(t, () => s.bump(t, 64 * pick(t, i, 8)))))[0].conflictRate);
  expect(rates[0]).toBeCloseTo(1 / 8, 1);
  expect(rates[1]).toBe(rates[0]);
});

test("a lock over one counter is left, though the recording ran each thread to its end", () => {
  const [lock] = locksOf((s) => inBursts(500, 500, (t) => s.section(t, () => s.bump(t, 8, 20, "total"))));
  expect(lock).toMatchObject({ verdict: "leave", reason: "contended", conflictRate: 1, conflictsOn: [{ name: "total", buffer: { start: 8, end: 12 } }] });
  expect(lock.speedUp).toBeLessThanOrEqual(1);
});

test("sections that share only a cache line do not conflict, and gain more with padding", () => {
  const [lock] = locksOf((s) => inBursts(200, 10, (t) => s.section(t, () => repeat(5, () => s.bump(t, 4 * t)))));
  expect(lock).toMatchObject({ verdict: "split", conflictRate: 0, lineOnlyRate: 1 });
  expect(lock.padded!.speedUp).toBeGreaterThan(lock.sideBySide!.speedUp);
});

test("one hot field is told from the rest", () => {
  const [lock] = locksOf((s) => inBursts(300, 10, (t, i) => s.section(t, () => [s.bump(t, 0, 20, "size"), s.bump(t, 4096 * t + 4 * i)])));
  expect(lock).toMatchObject({ reason: "contended", conflictsOn: [{ name: "size" }], rateWithoutWorst: 0, writesOtherData: true });
});

test("threads that swap data at a barrier do not conflict", () => {
  const [lock] = locksOf((s) => repeat(4, (phase) => [inBursts(100, 10, (t) => s.section(t, () => s.bump(t, 256 * ((t + phase) % 2)))), s.meet(5)]));
  expect(lock).toMatchObject({ verdict: "split", conflictRate: 0 });
});

test("an atomic counter that hands out work does not make threads take turns", () => {
  const [lock] = locksOf((s) => inBursts(300, 300, (t) => [s.at(3, () => s.atomic(t, "add", 0x8000, 2)), s.section(t, () => repeat(40, () => s.bump(t, 256 * t)))]));
  expect(lock).toMatchObject({ verdict: "split" });
});

test("a long set-up does not hide a lock", () => {
  const [lock] = locksOf((s) => {
    repeat(900, (line) => s.store(1, 64 * line));
    for (const worker of [2, 3]) s.fork(1, worker);
    inBursts(100, 100, (t) => s.section(t + 1, () => repeat(5, () => s.bump(t + 1, 256 * t))));
  });
  expect(lock).toMatchObject({ verdict: "split" });
});

test("a lock that nobody waits for is left", () => {
  const work = (s, t, lock = LOCK) => s.section(t, () => s.bump(t, 256 * t), 1, lock);
  expect(locksOf((s) => inBursts(50, 1, (t) => work(s, t, LOCK + 64 * t)))).toMatchObject([{ verdict: "leave", reason: "one thread", locks: 2 }]);
  expect(locksOf((s) => [repeat(50, () => work(s, 1)), s.message(1, 2), repeat(50, () => work(s, 2))])).toMatchObject([{ verdict: "leave", reason: "never at once" }]);
  expect(locksOf((s) => inBursts(5, 1, (t) => [work(s, t), repeat(2000, () => s.bump(t, 4096 * t))]))).toMatchObject([{ verdict: "leave", reason: "little waiting" }]);
});

test("lines that have a lock in common are one item", () => {
  const takes = [[1, 0], [2, 0], [2, 1], [3, 1], [7, 2]];
  const locks = locksOf((s) => inBursts(5, 1, (t) => takes.forEach(([line, lock]) => s.section(t, () => s.bump(t, 64 * lock), line, LOCK + 64 * lock))));
  expect(locks.map((lock) => [linesOf(lock), lock.locks, lock.sections]).sort()).toEqual([[[1, 2, 3], 2, 40], [[7], 1, 10]]);
});
