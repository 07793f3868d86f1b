// Each scene gives one finding, whose lines end in its name.
import { play } from "./stage.mjs";

const STOCK = 0;
const OPEN = 1;
const { load, sub } = Atomics;
const withLock = (work) => work();

function take(a) {
  Atomics.sub(a, 0, 1); // act in a helper
}

function debit(a, amount) {
  a[0] -= amount; // plain act in a helper
}

class Pool {
  #cells;
  constructor(cells) {
    this.#cells = cells;
  }
  get free() {
    return Atomics.load(this.#cells, 0); // test in a getter
  }
  isFull() {
    return Atomics.load(this.#cells, 1) >= 1; // test in a method
  }
}

function balanceOf(a) {
  return Atomics.load(a, 0); // read in a helper
}

await play(import.meta.url, [
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // semaphore
    if (Atomics.load(a, 0) > 0) { // semaphore
      meanwhile();
      Atomics.sub(a, 0, 1); // semaphore
    }
  } },
  { other: (a) => Atomics.store(a, 0, 1), own(a, meanwhile) { // lock
    for (;;) {
      if (Atomics.load(a, 0) === 0) { // lock
        meanwhile();
        Atomics.store(a, 0, 1); // lock
        break;
      }
    }
  } },
  { start: [1], other: (a) => sub(a, STOCK, 1), own(a, meanwhile) { // guard
    if (load(a, STOCK) <= 0) return; // guard
    meanwhile();
    sub(a, STOCK, 1); // guard
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // guard in a loop
    for (;;) {
      if (Atomics.load(a, 0) <= 0) break; // guard in a loop
      meanwhile();
      Atomics.sub(a, 0, 1); // guard in a loop
    }
  } },
  { start: [1], other: (a) => (a[0] = 0), own(a, meanwhile) { // guard in a try
    try {
      if (!a[0]) throw new Error("empty"); // guard in a try
    } finally {
      meanwhile();
    }
    a[0]--; // guard in a try
  } },
  { start: [1], other: (a) => Atomics.store(a, 0, 0), own(a, meanwhile) { // else
    if (Atomics.load(a, 0) === 0) console.log("none"); // else
    else {
      meanwhile();
      Atomics.exchange(a, 0, 5); // else
    }
  } },
  { start: [5, 1], other: (a) => Atomics.store(a, OPEN, 0), own(a, meanwhile) { // and
    if (Atomics.load(a, OPEN) === 1 && Atomics.load(a, STOCK) > 0) { // and
      meanwhile();
      Atomics.sub(a, STOCK, 1); // and
    }
  } },
  { start: [1], other: (a) => Atomics.store(a, STOCK, 0), own(a, meanwhile) { // short circuit
    if (Atomics.load(a, STOCK) > 0 || Atomics.load(a, OPEN) > 0) { // short circuit
      meanwhile();
      Atomics.sub(a, STOCK, 1); // short circuit
    }
  } },
  { start: [5, 5], other: (a) => Atomics.sub(a, 1, 10), own(a, meanwhile) { // sum
    if (Atomics.load(a, 0) + Atomics.load(a, 1) >= 10) { // sum
      meanwhile();
      Atomics.sub(a, 0, 10); // sum
    }
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // const
    const left = Atomics.load(a, 0); // const
    const hasAny = left > 0;
    meanwhile();
    if (hasAny) // const
      Atomics.store(a, 0, left - 1); // const
  } },
  { other: (a) => Atomics.add(a, 0, 1), own(a, meanwhile) { // home-made compare-exchange
    const seen = Atomics.load(a, 0);
    if (Atomics.load(a, 0) === seen) { // home-made compare-exchange
      meanwhile();
      Atomics.store(a, 0, seen + 1); // home-made compare-exchange
    }
  } },
  { other: (a) => Atomics.add(a, 0, 1), own(a, meanwhile) { // result as an index
    if (Atomics.load(a, 0) < 1) { // result as an index
      meanwhile();
      const slot = Atomics.add(a, 0, 1); // result as an index
      Atomics.store(a, 1 + slot, 7);
    }
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // act in a helper
    if (Atomics.load(a, 0) > 0) { // act in a helper
      meanwhile();
      take(a);
    }
  } },
  { start: [10], Type: Float64Array, other: (a) => (a[0] -= 10), own(a, meanwhile) { // plain act in a helper
    if (a[0] >= 10) { // plain act in a helper
      meanwhile();
      debit(a, 10);
    }
  } },
  { start: [1], other: (a) => a.fill(0), own(a, meanwhile) { // read under a lock
    const left = withLock(() => a[0]); // read under a lock
    if (left > 0) { // read under a lock
      meanwhile();
      withLock(() => a[0]--); // read under a lock
    }
  } },
  { start: [1], other: (a) => (a[0] = 0), own(a, meanwhile) { // assigned under a lock
    let left;
    withLock(() => { left = a[0]; }); // assigned under a lock
    if (left > 0) { // assigned under a lock
      meanwhile();
      a[0] = left - 1; // assigned under a lock
    }
  } },
  { start: [1], other: (a) => (a[0] = 0), own(a, meanwhile) { // tested in a callback
    const left = withLock(() => a[0]); // tested in a callback
    meanwhile();
    withLock(() => {
      if (left > 0) a[0] = left - 1; // tested in a callback
    });
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // assigned in the test
    let left;
    if ((left = Atomics.load(a, 0)) > 0) { // assigned in the test
      meanwhile();
      Atomics.store(a, 0, left - 1); // assigned in the test
    }
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), own(a, meanwhile) { // test in a getter
    if (new Pool(a).free > 0) { // test in a getter
      meanwhile();
      Atomics.sub(a, 0, 1); // test in a getter
    }
  } },
  { other: (a) => Atomics.add(a, 1, 1), own(a, meanwhile) { // test in a method
    if (!new Pool(a).isFull()) { // test in a method
      meanwhile();
      Atomics.add(a, 1, 1); // test in a method
    }
  } },
  { start: [10], other: (a) => Atomics.sub(a, 0, 10), own(a, meanwhile) { // read in a helper
    if (balanceOf(a) >= 10) { // read in a helper
      meanwhile();
      Atomics.store(a, 0, balanceOf(a) - 10); // read in a helper
    }
  } },
  { start: [4], other: (a) => Atomics.store(a, 0, 0), own(a, meanwhile) { // divisor
    if (Atomics.load(a, 0) !== 0) { // divisor
      meanwhile();
      a[1] = 100 / Atomics.load(a, 0); // divisor
    }
  } },
  { start: [1n], Type: BigInt64Array, other: (a) => Atomics.sub(a, 0, 1n), own(a, meanwhile) { // BigInt
    if (Atomics.load(a, 0) > 0n) { // BigInt
      meanwhile();
      Atomics.sub(a, 0, 1n); // BigInt
    }
  } },
  { Type: Uint8Array, other: (a) => Atomics.or(a, 1, 2), own(a, meanwhile) { // bit
    if (!(Atomics.load(a, 1) & 2)) { // bit
      Atomics.store(a, 0, 1);
      meanwhile();
      Atomics.or(a, 1, 2); // bit
    }
  } },
  { start: [1], other: (a) => Atomics.sub(a, 0, 1), async own(a, meanwhile) { // await
    if (Atomics.load(a, 0) > 0) { // await
      await Promise.resolve().then(meanwhile);
      Atomics.sub(a, 0, 1); // await
    }
  } },
]);
