// In each round a worker stirs its own part twice, and then reads from the other's. The first stir is long for one worker
// and the second for the other, so the barrier between the two, which is gone after, has them take turns.
import { THREADS, barrier, ints, newBarrier, next, team } from "./team.mjs";

const PART = 4096;
const SHORT = 64;

function stir(cells, start, count, salt) {
  for (let at = start; at < start + count; at++) cells[at] = next(next(next(cells[at] + salt)));
}

function work({ result: cells, meeting, id, rounds, isFixed }) {
  for (let round = 0, salt = 1; round < rounds; round++) {
    stir(cells, id * PART, id === 0 ? PART : SHORT, salt);
    if (!isFixed) barrier(meeting);
    stir(cells, id * PART, id === 0 ? SHORT : PART, salt);
    barrier(meeting);
    salt = cells[((id + 1) % THREADS) * PART];
    barrier(meeting);
  }
}

await team(import.meta.url, { setUp: () => ({ result: ints(THREADS * PART), meeting: newBarrier() }), work, rounds: 12_000 });
