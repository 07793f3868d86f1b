// Look-alikes of turned.mjs that are correct, each on its worst schedule.
import { play } from "./stage.mjs";

const zero = (a) => Atomics.store(a, 0, 0);
const one = (a) => Atomics.store(a, 0, 1);
const stateOf = (a) => Atomics.load(a, 0);
const tryLock = (a) => Atomics.exchange(a, 0, 1) === 0;

function takeIfAny(a) {
  if (a[0] > 0) a[0]--;
}

await play(import.meta.url, [
  // The truth is unchanged.
  { start: [5], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) {
    if (Atomics.load(a, 0) > 0) {
      meanwhile();
      Atomics.sub(a, 0, 1);
    }
  } },
  // The other operand holds it up.
  { start: [1, 1], other: zero, own(a, meanwhile) {
    if (Atomics.load(a, 0) > 0 || Atomics.load(a, 1) > 0) {
      meanwhile();
      Atomics.sub(a, 0, 1);
    }
  } },
  // The thread turns it itself, in a helper (Figure 5).
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) {
    if (Atomics.load(a, 0) === 1) {
      zero(a);
      meanwhile();
      Atomics.add(a, 0, 1);
    }
  } },
  // Or between the read and the test.
  { other: (a) => Atomics.add(a, 0, 1), own(a, meanwhile) {
    const before = Atomics.load(a, 0);
    Atomics.add(a, 0, 1);
    meanwhile();
    if (before === 0) Atomics.sub(a, 0, 1);
  } },
  // A compare-exchange loop.
  { start: [1], other: zero, own(a, meanwhile) {
    for (;;) {
      const left = Atomics.load(a, 0);
      if (left <= 0) return;
      meanwhile();
      if (Atomics.compareExchange(a, 0, left, left - 1) === left) return;
    }
  } },
  // A fresh load for the compare-exchange, by way of an object.
  { start: [1], other: zero, own(a, meanwhile) {
    if (Atomics.load(a, 0) > 0) {
      meanwhile();
      const seen = {};
      seen.value = Atomics.load(a, 0);
      Atomics.compareExchange(a, 0, seen.value, 0);
    }
  } },
  // Test and test-and-set.
  { other: one, own(a, meanwhile) {
    if (Atomics.load(a, 0) === 0) {
      meanwhile();
      if (tryLock(a)) zero(a);
    }
  } },
  // A futex mutex, taken in the condition and contended while held.
  { other: (a) => Atomics.compareExchange(a, 0, 1, 2), own(a, meanwhile) {
    if (Atomics.load(a, 0) === 0 && Atomics.compareExchange(a, 0, 0, 1) === 0) {
      meanwhile();
      zero(a);
    }
  } },
  // A decrement that is checked, and undone.
  { start: [1], other: zero, own(a, meanwhile) {
    if (Atomics.load(a, 0) > 0) {
      meanwhile();
      const before = Atomics.sub(a, 0, 1);
      if (before <= 0) Atomics.add(a, 0, 1);
    }
  } },
  // A wait.
  { other: one, own(a, meanwhile) {
    if (Atomics.load(a, 0) === 0) {
      meanwhile();
      Atomics.wait(a, 0, 0);
      zero(a);
    }
  } },
  // Spinning, directly and through a helper.
  { start: [1], other: zero, own(a, meanwhile) {
    if (Atomics.load(a, 0) !== 0) {
      while (Atomics.load(a, 0) !== 0) meanwhile();
      one(a);
    }
    if (stateOf(a) !== 0) {
      while (stateOf(a) !== 0)
        meanwhile();
      one(a);
    }
  } },
  // Double-checked locking.
  { other: one, own(a, meanwhile) {
    if (Atomics.load(a, 0) === 0) {
      meanwhile();
      if (Atomics.load(a, 0) === 0) one(a);
      a[1] = Atomics.load(a, 0);
    }
  } },
  // A helper that tests again.
  { start: [1], other: (a) => (a[0] = 0), own(a, meanwhile) {
    if (a[0] > 0) {
      meanwhile();
      takeIfAny(a);
    }
  } },
  // A stop flag that any thread may set.
  { other: one, own(a, meanwhile) {
    for (;;) {
      if (Atomics.load(a, 0)) break;
      meanwhile();
      Atomics.store(a, 0, 1);
    }
  } },
  // A ring's consumer takes a short batch while the producer goes on.
  { start: [0, 2], other: (a) => Atomics.store(a, 1, 9), own(a, meanwhile) {
    const head = Atomics.load(a, 0);
    const available = Atomics.load(a, 1) - head;
    if (available < 4) {
      meanwhile();
      Atomics.store(a, 0, head + available);
    }
  } },
  // The branch never uses the place, or only prints it.
  { start: [1], other: zero, own(a, meanwhile) {
    if (Atomics.load(a, 0) === 1) {
      meanwhile();
      Atomics.add(a, 1, 1);
      console.log(`now ${Atomics.load(a, 0)}`);
    }
  } },
  // The result is not there yet, so the branch waits for it by other means.
  { other: one, own(a, meanwhile) {
    if (Atomics.load(a, 0) === 0) {
      meanwhile();
      a[1] = 2 * Atomics.load(a, 0);
    }
  } },
  // The use comes after the branch, which threw.
  { start: [1], other: zero, own(a, meanwhile) {
    try {
      if (Atomics.load(a, 0) === 1) throw new Error("busy");
    } catch {
      meanwhile();
    }
    Atomics.add(a, 0, 1);
  } },
  // The variable has moved on from what was read.
  { start: [1], other: zero, own(a, meanwhile) {
    let left = Atomics.load(a, 0);
    left += 5;
    meanwhile();
    if (left > 5) Atomics.add(a, 0, 1);
  } },
  // Other code uses the place while the branch awaits.
  { start: [1], other: zero, async own(a, meanwhile) {
    const unrelated = Promise.resolve().then(() => {
      meanwhile();
      Atomics.add(a, 0, 1);
    });
    if (Atomics.load(a, 0) === 1) await unrelated;
  } },
]);
