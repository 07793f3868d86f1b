// Locks on words of shadow memory, which survive the death of their holder.
//
// A lock word is `releases << HOST_BITS | holder`, where the holder is a host's number or 0. The count lets a reader
// who takes no lock see that nothing changed. Always use one as:
//
//   const unlocked = lock(words, at);
//   try { ... } finally { store(words, at, unlocked); }
//
// The release is a bare built-in because a function call could overflow the stack a second time. `terminate()` runs no
// `finally`, but strikes only at calls and loop ends: keep the data sound at those points.
import { compareExchange, load, wait } from "./natives.js";

const HOST_BITS = 12;
const HOLDER = (1 << HOST_BITS) - 1;

/** Hosts, the threads of the platform, are numbered from 1 to this. */
export const MAX_HOSTS = HOLDER;

const SPINS_BEFORE_SLEEP = 2000;
const SLEEP_MS = 0.05;
/** A stopped host runs only to its next call or loop, but may have to wait for a core to get there. */
const STOPPED_HOLDER_MS = 500;
/** Covers deaths that nobody announces, such as running out of heap while the parent is blocked. */
const SILENT_HOLDER_MS = 30_000;

let self = 1;
let isStopped: (host: number) => boolean = () => false;
let canSleep = true;

/** Says which host this is, and how to tell that another has been told to stop. */
export function identifyHost(host: number, stopped: (host: number) => boolean): void {
  self = host;
  isStopped = stopped;
}

export const isHeld = (word: number): boolean => (word & HOLDER) !== 0;

/** Takes the lock, and returns the value whose atomic store releases it. */
export function lock(words: Int32Array, at: number): number {
  const free = words[at] & ~HOLDER;
  if (compareExchange(words, at, free, free | self) === free) return (free + ONE_RELEASE) | 0;
  return contend(words, at, SILENT_HOLDER_MS, true)!;
}

/** What a release adds to the word that the lock had when it was free. */
export const ONE_RELEASE = HOLDER + 1;

/** Takes a lock that was free at `version`, unless anyone has taken it since. */
export const lockIfUnchanged = (words: Int32Array, at: number, version: number): boolean => compareExchange(words, at, version, version | self) === version;

/** Takes a lock that may be held for long, unless a living holder keeps it for `patience` ms. Storing 0 releases it. */
export function tryLock(words: Int32Array, at: number, patience: number): boolean {
  return contend(words, at, patience, false) !== undefined;
}

function contend(words: Int32Array, at: number, patience: number, presumeDead: boolean): number | undefined {
  let watched = 0;
  let since = 0;
  for (let spins = 0; ; spins++) {
    const word = load(words, at);
    const holder = word & HOLDER;
    // No lock is taken twice, so our own number was left by a dead host that had it before us.
    let available = holder === 0 || holder === self;
    if (!available && spins >= SPINS_BEFORE_SLEEP) {
      if (word !== watched) [watched, since] = [word, 0];
      since += sleep(words, at, word);
      const stopped = isStopped(holder);
      available = since > (stopped ? STOPPED_HOLDER_MS : patience);
      if (available && !stopped && !presumeDead) return undefined;
    }
    if (available && compareExchange(words, at, word, (word & ~HOLDER) | self) === word) return ((word | HOLDER) + 1) | 0;
  }
}

const { now } = Date;

/** Returns the time slept, capped so that a suspended process does not count its pause against the holder. */
function sleep(words: Int32Array, at: number, word: number): number {
  const start = now();
  try {
    if (canSleep) wait(words, at, word, SLEEP_MS);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    canSleep = false; // A browser's main thread may not block.
  }
  return Math.min(Math.max(now() - start, 0), 10);
}
