// Prints what inserted code could disturb. The output must be the same with and without it.
const a = new Int32Array(new SharedArrayBuffer(16));
globalThis.escaped = a;
const log = [];
const note = (what, value) => (log.push(what), value);

const counted = { get limit() { return note("getter", 0); } };
const boxed = { valueOf: () => note("valueOf", -1) };
const trapped = new Proxy([1], { get: (target, key) => note("trap", target[key]) });
const key = { toString: () => note("key", "0") };
if (note("array", a)[note("index", 0)] >= counted.limit && Atomics.load(a, 0) > boxed && trapped[0] > a[key]) Atomics.add(a, 0, 1);
if (Atomics.load(a, 0) === 0 && note("skipped")) Atomics.add(a, 0, 1);

const holder = {
  cells: a,
  isSet() { return Atomics.load(this.cells, 0) > 0; },
  run() { if (this.isSet() && this.cells[0]) return note("this", this === holder); },
};
log.push(holder.run());

function names() {
  const chosen = Atomics.load(a, 0) ? function () {} : null;
  if (chosen) log.push(`name "${chosen.name}"`);
}
names();

function hoists() {
  const early = () => late();
  if (Atomics.load(a, 0) === 0) return "none"
  const value = "late"
  function late() { return value; }
  return early()
}
log.push(hoists());

function shadows(twice) {
  if (Atomics.load(a, 0) === 0) return "none";
  return twice();
  // eslint-disable-next-line no-redeclare -- a block would not let the two share a name
  function twice() { return "declared"; }
}
log.push(shadows(() => "passed"));

outer: for (let i = 0; i < 3; i++) {
  switch (i) {
    case 0: if (Atomics.load(a, 0)) continue; break;
    case 1: if (!Atomics.load(a, 0)) break; else if (a[1]) log.push("no"); else log.push("dangling"); break;
    default: for (;;) if (Atomics.load(a, 0)) break outer;
  }
}

function* counts() {
  if (Atomics.load(a, 0) > (yield "test")) {
    yield
    log.push(yield* [1]);
  }
}
const counter = counts();
log.push(counter.next().value, counter.next(0).done, counter.next().value, counter.next().done);

if (Atomics.load(a, 0)) for await (const item of [Promise.resolve("awaited")]) log.push(item, await item);

function deadZone() {
  if (Atomics.load(a, 0) || a[unborn]) Atomics.add(a, 1, 0);
  const unborn = 1 + a[0];
  return unborn;
}
log.push(deadZone());

console.log(log.join());
