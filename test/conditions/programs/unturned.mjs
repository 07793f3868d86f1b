// Scenes that only the watch table finds. Each gives one finding, whose lines end in its name.
import { play } from "./stage.mjs";

const [HEAD, NEXT] = [0, 1];

await play(import.meta.url, [
  { start: [5], other: (a) => Atomics.add(a, 0, 1), own(a, meanwhile) { // truth unchanged
    if (Atomics.load(a, 0) > 0) { // truth unchanged
      meanwhile();
      Atomics.sub(a, 0, 1); // truth unchanged
    }
  } },
  { start: [1], other: (a) => Atomics.store(a, 0, 0), own(a, meanwhile) { // place unused
    if (Atomics.load(a, 0) === 1) { // place unused
      meanwhile();
      a[1]++;
    }
  } },
  { other: (a) => (a[NEXT] = 3), own(a, meanwhile) { // Figure 7b
    const node = () => (meanwhile(), 7);
    for (;;) {
      if (Atomics.compareExchange(a, HEAD, a[NEXT], node()) !== a[NEXT]) break; // Figure 7b
    }
  } },
]);
