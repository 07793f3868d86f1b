// Workers stir random rows of a table. Before, one lock guards the table; after, each row has its own.
import { LINE, ints, lock, next, team, unlock } from "./team.mjs";

const ROWS = 64;
const WIDTH = 256;

function work({ result: table, locks, id, rounds, isFixed }) {
  for (let round = 0, seed = id + 1; round < rounds; round++) {
    const row = ((seed = next(seed)) >> 16) % ROWS;
    const guard = isFixed ? row * LINE : 0;
    lock(locks, guard);
    for (let at = row * WIDTH; at < (row + 1) * WIDTH; at++) table[at] = next(next(next(table[at] + at)));
    unlock(locks, guard);
  }
}

await team(import.meta.url, { setUp: () => ({ result: ints(ROWS * WIDTH), locks: ints(ROWS * LINE) }), work, rounds: 200_000 });
