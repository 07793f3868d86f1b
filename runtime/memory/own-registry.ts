// A program's finalizer may wake a waiter, so the proof of a deadlock has to tell lard's own from it.

/** Registered by name, since the library and the runtime are loaded apart. */
export const OWN_REGISTRY = Symbol.for("lard.ownRegistry");

/** For a callback that only frees something, and wakes no thread. */
export function ownRegistry<Held>(cleanUp: (held: Held) => void): FinalizationRegistry<Held> {
  return Object.assign(new FinalizationRegistry(cleanUp), { [OWN_REGISTRY]: true });
}
