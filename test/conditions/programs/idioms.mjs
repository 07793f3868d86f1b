// Correct synchronization under real contention.
import { Worker, isMainThread, workerData } from "node:worker_threads";

const THREADS = 3;
const ROUNDS = 300;
const RING = 8;
const [MUTEX, SPIN, PERMITS, ARRIVED, GENERATION, READY, HEAD, TAIL, STOP, READERS, MAXIMUM] = Array(11).keys();

function lock(a) {
  let state = Atomics.compareExchange(a, MUTEX, 0, 1);
  while (state !== 0) {
    if (Atomics.load(a, MUTEX) === 2 || Atomics.compareExchange(a, MUTEX, 1, 2) !== 0) Atomics.wait(a, MUTEX, 2);
    state = Atomics.compareExchange(a, MUTEX, 0, 2);
  }
}

function unlock(a) {
  if (Atomics.load(a, MUTEX) === 0) throw new Error("not locked");
  if (Atomics.sub(a, MUTEX, 1) === 1) return;
  Atomics.store(a, MUTEX, 0);
  Atomics.notify(a, MUTEX, 1);
}

function withSpinLock(a, work) {
  for (;;) {
    if (Atomics.load(a, SPIN) !== 0) continue;
    if (Atomics.exchange(a, SPIN, 1) === 0) break;
  }
  work();
  Atomics.store(a, SPIN, 0);
}

function withPermit(a, work) {
  for (;;) {
    const permits = Atomics.load(a, PERMITS);
    if (permits === 0) Atomics.wait(a, PERMITS, 0);
    else if (Atomics.compareExchange(a, PERMITS, permits, permits - 1) === permits) break;
  }
  work();
  Atomics.add(a, PERMITS, 1);
  Atomics.notify(a, PERMITS);
}

function barrier(a) {
  const generation = Atomics.load(a, GENERATION);
  if (Atomics.add(a, ARRIVED, 1) === THREADS - 1) {
    Atomics.store(a, ARRIVED, 0);
    Atomics.add(a, GENERATION, 1);
    Atomics.notify(a, GENERATION);
  } else if (Atomics.load(a, GENERATION) === generation) {
    while (Atomics.load(a, GENERATION) === generation) Atomics.wait(a, GENERATION, generation);
  }
}

function initializeOnce(a, data) {
  if (Atomics.load(a, READY)) return;
  lock(a);
  if (!Atomics.load(a, READY)) {
    data[0] = ROUNDS;
    Atomics.store(a, READY, 1);
  }
  unlock(a);
}

function raise(a, value) {
  let maximum = Atomics.load(a, MAXIMUM);
  if (value <= maximum) return;
  while (value > maximum && Atomics.compareExchange(a, MAXIMUM, maximum, value) !== maximum) maximum = Atomics.load(a, MAXIMUM);
}

function read(a) {
  const readers = Atomics.load(a, READERS);
  if (readers >= 0 && Atomics.compareExchange(a, READERS, readers, readers + 1) === readers) Atomics.sub(a, READERS, 1);
}

function push(a, ring, value) {
  const tail = Atomics.load(a, TAIL);
  if ((tail + 1) % RING === Atomics.load(a, HEAD)) return false;
  ring[tail] = value;
  Atomics.store(a, TAIL, (tail + 1) % RING);
  return true;
}

function drain(a, ring) {
  const head = Atomics.load(a, HEAD);
  const tail = Atomics.load(a, TAIL);
  if (head === tail) return 0;
  if (head < tail) {
    const taken = ring.slice(head, tail).length;
    Atomics.store(a, HEAD, tail);
    return taken;
  }
  const taken = ring.slice(head).length;
  Atomics.store(a, HEAD, 0);
  return taken;
}

function work({ a, data, ring, id }) {
  barrier(a);
  initializeOnce(a, data);
  for (let round = 0; round < ROUNDS; round++) {
    lock(a);
    if (data[0] > 0) withSpinLock(a, () => data[0]--);
    unlock(a);
    withPermit(a, () => raise(a, round));
    read(a);
    if (round % 100 === 0) barrier(a);
  }
  if (id === 0) for (let sent = 0; sent < ROUNDS; ) sent += Number(push(a, ring, sent));
  if (id === 1) for (let taken = 0; taken < ROUNDS; ) taken += drain(a, ring);
  if (id === 1) Atomics.store(a, STOP, 1);
  for (;;) {
    if (Atomics.load(a, STOP) === 1) break;
    Atomics.wait(a, STOP, 0, 5);
  }
  barrier(a);
}

if (isMainThread) {
  const [a, data, ring] = [16, 1, RING].map((length) => new Int32Array(new SharedArrayBuffer(4 * length)));
  a[PERMITS] = 2;
  for (let id = 1; id < THREADS; id++) new Worker(new URL(import.meta.url), { workerData: { a, data, ring, id } });
  work({ a, data, ring, id: 0 });
  console.log(data[0], Atomics.load(a, MAXIMUM));
} else {
  work(workerData);
}
