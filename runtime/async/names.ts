// Most properties are set once, as their object is made. No task can change those, so they need no watch.

/** A store such as `o[name] = …` shows its name only when it first runs, so until then every name is watched. */
const WARM_UP = 20_000;
const MOST_NAMES = 50_000;

const written = new Set<unknown>(["length", "size"]);
let asked = 0;

export function noteWrittenName(name: unknown): void {
  if (typeof name === "string" && written.size < MOST_NAMES) written.add(name);
}

export function mayBeWritten(name: unknown): boolean {
  if (typeof name !== "string" || written.size === MOST_NAMES) return true;
  return asked < WARM_UP ? ++asked > 0 : written.has(name);
}
