// Workers draw from one random generator. Its state is all that the lock guards, so there is nothing to split.
import { LINE, ints, lock, next, team, unlock } from "./team.mjs";

function work({ result: state, locks, rounds }) {
  for (let round = 0; round < rounds; round++) {
    lock(locks, 0);
    state[0] = next(state[0]);
    unlock(locks, 0);
  }
}

await team(import.meta.url, { setUp: () => ({ result: ints(1), locks: ints(LINE) }), work, rounds: 3_000_000 });
