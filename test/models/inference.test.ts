// Hand-made locks and barriers, from their algorithms run under seeded schedules.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Execution } from "../../analysis/execution/index.js";
import { Role } from "../../analysis/execution/listener.js";
import { TraceBuilder } from "./builder.js";

const [A, B, C, DATA] = [0, 64, 128, 1024];
const THREADS = 3;
const ROUNDS = 4;

// A thread is a generator that yields `[operation, cell, value, expected]` and is given what it found, or yields "work".
function* spin(step, isDone) {
  while (!isDone(yield step));
}

const rounds = (round) => function* (thread) {
  for (let number = 0; number < ROUNDS; number++) yield* round(thread, number);
};

const locking = (lock, unlock) => rounds(function* (thread) {
  yield* lock(thread);
  yield "work";
  yield* unlock(thread);
});

function* store(cell, value) {
  yield ["store", cell, value];
}

const LOCKS = {
  "compare-and-swap": locking(() => spin(["compareExchange", A, 1, 0], (found) => found === 0), () => store(A, 0)),
  "compare-and-swap, with the holder's number": locking((thread) => spin(["compareExchange", A, thread, 0], (found) => found === 0), function* (thread) {
    yield ["compareExchange", A, 0, thread];
  }),
  "exchange, tested first": locking(function* () {
    do yield* spin(["load", A], (found) => found === 0);
    while ((yield ["exchange", A, 1]) !== 0);
  }, () => store(A, 0)),
  "test-and-set": locking(() => spin(["or", A, 1], (found) => found === 0), function* () {
    yield ["and", A, ~1];
  }),
  "compare-and-swap, with a futex's three states": locking(function* () {
    if ((yield ["compareExchange", A, 1, 0]) !== 0) yield* spin(["exchange", A, 2], (found) => found === 0);
  }, function* () {
    if ((yield ["sub", A, 1]) !== 1) yield ["store", A, 0];
  }),
};

const meeting = (wait) => rounds(function* (thread, number) {
  yield* wait(number);
  yield "work";
});

const BARRIERS = {
  "with a generation": meeting(function* () {
    const generation = yield ["load", B];
    if ((yield ["add", A, 1]) < THREADS - 1) return yield* spin(["load", B], (found) => found !== generation);
    yield ["store", A, 0];
    yield ["add", B, 1];
  }),
  "that counts down, reverses its sense and counts its sleepers": meeting(function* (number) {
    if ((yield ["sub", A, 1]) > 1 - THREADS) {
      yield ["add", C, 1];
      yield* spin(["load", B], (found) => found !== number % 2);
      return yield ["sub", C, 1];
    }
    yield ["add", A, THREADS];
    yield ["store", B, 1 - (number % 2)];
  }),
  "that only counts up": meeting(function* (number) {
    yield ["add", A, 1];
    yield* spin(["load", A], (found) => found >= THREADS * (number + 1));
  }),
};

const NEITHER = {
  "a counter": rounds(function* () {
    yield ["add", A, 1];
    yield "work";
  }),
  "a count of those at work": locking(function* () {
    yield ["add", A, 1];
  }, function* () {
    yield ["sub", A, 1];
  }),
  "a counter made of compare-and-swap": rounds(function* () {
    for (let seen, found = 0; seen !== found;) found = yield ["compareExchange", A, (seen = found) + 1, seen];
    yield "work";
  }),
  "a token that goes round": locking((thread) => spin(["load", A], (found) => found === thread - 1), (thread) => store(A, thread % THREADS)),
  "a counter that threads step once, in turns": function* (thread) {
    yield* spin(["load", B], (found) => found === thread - 1);
    yield ["add", A, 1];
    yield ["store", B, thread];
    yield* spin(["load", B], (found) => found === THREADS);
    yield "work";
  },
  "a mailbox that another thread empties": rounds(function* (thread) {
    if (thread < 3) yield* spin(["compareExchange", A, 2 - thread, thread - 1], (found) => found === thread - 1);
    yield "work";
  }),
};

function scheduled(program, choices: Iterator<number>): TraceBuilder {
  const trace = new TraceBuilder();
  const live = Array.from({ length: THREADS }, (_, i) => ({ thread: i + 1, steps: program(i + 1), found: 0 }));
  while (live.length > 0) {
    const chosen = live[choices.next().value % live.length];
    const { value, done } = chosen.steps.next(chosen.found);
    if (done) trace.finish(live.splice(live.indexOf(chosen), 1)[0].thread);
    else if (value === "work") trace.store(chosen.thread, DATA);
    else trace.atomic(chosen.thread, ...value);
    chosen.found = trace.events.at(-1).low;
  }
  return trace;
}

function forAllSchedules(program, check: (kinds: string[], heard: string, roles: Set<Role>) => void): void {
  fc.assert(fc.property(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat(5)))), (choices) => {
    const execution = new Execution(scheduled(program, choices));
    const roles = new Set<Role>();
    let heard = "";
    const note = (letter: string) => (thread: number) => (heard += `${letter}${thread}`);
    execution.play({
      access: ({ thread }) => note("w")(thread), lock: note("l"), unlock: note("u"), arrive: note("a"), depart: note("d"),
      acquire: (_, { role }) => roles.add(role), clear: () => undefined,
    });
    check([...new Set(execution.survey.inferred.map(({ what, uses }) => `${what} ${uses}`))], heard, roles);
  }), { seed: 3, numRuns: 60 });
}

test.each(Object.entries(LOCKS))("a lock by %s is found, and holds its work", (name, program) => {
  forAllSchedules(program, (kinds, heard, roles) => {
    expect([kinds, [...roles]]).toEqual([[`${name.split(",")[0]} lock ${THREADS * ROUNDS}`], [Role.Lock]]);
    expect(heard).toMatch(/^(l(\d)w\2u\2){12}$/);
  });
});

test.each(Object.entries(BARRIERS))("a barrier %s is found, and all arrive before any departs", (_, program) => {
  forAllSchedules(program, (kinds, heard) => {
    expect(kinds).toEqual([`barrier for ${THREADS} ${ROUNDS}`]);
    for (const thread of [0, 1, 2]) expect(heard.match(new RegExp(`\\D${thread}`, "g")).join("")).toBe(`a${thread}d${thread}w${thread}`.repeat(ROUNDS));
    const arrivalsBefore = Array.from(heard.matchAll(/d/g), ({ index }) => heard.slice(0, index).split("a").length - 1);
    expect(arrivalsBefore.every((arrivals, departures) => arrivals >= THREADS * (1 + Math.floor(departures / THREADS)))).toBe(true);
  });
});

test.each(Object.entries(NEITHER))("%s is neither", (_, program) => {
  forAllSchedules(program, (kinds, heard) => expect([kinds, heard.replace(/w\d/g, "")]).toEqual([[], ""]));
});
