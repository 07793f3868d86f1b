// Each worker counts its own hits. Before, the counters are neighbours; after, they are a cache line apart.
import { LINE, THREADS, ints, next, team } from "./team.mjs";

function work({ result: hits, id, rounds, isFixed }) {
  const slot = isFixed ? id * LINE : id;
  for (let round = 0, seed = id + 1; round < rounds; round++) Atomics.add(hits, slot, ((seed = next(seed)) >> 16) & 1);
}

await team(import.meta.url, { setUp: () => ({ result: ints(THREADS * LINE) }), work, rounds: 15_000_000 });
