// Workloads for tests: seeded random ones, and ones written by hand.
import { WorkloadBuilder } from "../../analysis/transactions/workload/builder.js";
import { mix } from "../../runtime/node/explore/dice.js";

export const LOCKS = [0, 1, 2];

/** Lock `n` guards the lines below this that leave `n` when divided by 3. Above, each phase has one writer for a line. */
export const GUARDED_LINES = 18;

export function diceOf(seed) {
  let drawn = 0;
  return (sides) => mix(seed, drawn++) % sides;
}

/**
 * It is made in an order that could have been recorded. With `racy`, any access may go anywhere. With `tangled`, sections
 * take locks in any order and wait for signals, so that a new order can deadlock.
 */
export function randomWorkload(seed, { racy = false, tangled = false } = {}) {
  const roll = diceOf(seed);
  const builder = new WorkloadBuilder();
  const threads = 2 + roll(5);
  const signals = [];
  for (const lock of LOCKS) builder.addLock(lock);
  const touch = (thread, line) => builder.access(thread, 64 * (racy ? roll(GUARDED_LINES) : line), 4, roll(3) === 0);
  const section = (thread, held) => {
    const lock = roll(LOCKS.length);
    if (held.some((each) => (tangled ? each === lock : each >= lock))) return;
    builder.lock(thread, lock);
    for (let left = 1 + roll(7); left > 0; left--) {
      const choice = roll(24);
      if (choice < 3) section(thread, [...held, lock]);
      else if (choice === 3) signals.push(builder.signal(thread));
      else if (choice < 7 && tangled && signals.length > 0) builder.await(thread, signals.at(-1));
      else touch(thread, lock + 3 * roll(GUARDED_LINES / 3));
    }
    builder.unlock(thread, lock);
  };
  for (let phase = 0; phase < 4; phase++) {
    for (let left = roll(8 * threads); left > 0; left--) {
      const [thread, choice] = [roll(threads), roll(12)];
      if (choice < 6) section(thread, []);
      else if (choice === 6 && signals.length > 0) builder.await(thread, signals[roll(signals.length)]);
      else touch(thread, GUARDED_LINES + ((thread + phase) % threads) + threads * roll(3));
    }
    const episode = builder.addEpisode();
    for (let thread = 0; thread < threads; thread++) builder.arrive(thread, episode);
  }
  return builder.finish();
}

/**
 * Each thread is a string of words. `r3` and `w3` access line 3, `[` and `]` take and free lock 0 or `[1` lock 1, `|` is the next
 * barrier, `!` is the one signal and `?` awaits it. `+20` passes time by reading a line of the thread's own 20 times.
 */
export function written(...scripts) {
  const builder = new WorkloadBuilder();
  const episodes = [];
  for (const lock of LOCKS) builder.addLock(lock);
  scripts.forEach((script, thread) => {
    let met = 0;
    for (const word of script.split(" ")) {
      const number = Number(word.slice(1));
      ({
        r: () => builder.access(thread, 64 * number, 4, false),
        w: () => builder.access(thread, 64 * number, 4, true),
        "+": () => Array.from({ length: number }, () => builder.access(thread, 64 * (4000 + thread), 4, false)),
        "[": () => builder.lock(thread, number),
        "]": () => builder.unlock(thread, number),
        "|": () => builder.arrive(thread, (episodes[met++] ??= builder.addEpisode())),
        "!": () => builder.signal(thread),
        "?": () => builder.await(thread, 0),
      })[word[0]]();
    }
  });
  return builder.finish();
}

/** Every access takes one cycle, so that a script's words tell its timing. */
export const FLAT = { l1Cycles: 1, l3Cycles: 1, remoteCycles: 1, memoryCycles: 1, workCycles: 0 };
