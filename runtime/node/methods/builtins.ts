// Reaches Node's own modules without loading any that the program does not: `crypto` alone takes milliseconds.

/** Unlike `import`, this evaluates none of a module's lazy exports. */
export const builtin: NodeJS.Process["getBuiltinModule"] = process.getBuiltinModule;

const loadList = (process as { moduleLoadList?: string[] }).moduleLoadList;
const waiting = new Map<unknown, (() => void)[]>();
let watching = false;

/** Runs `patch` once the module is loaded, by whatever road, and before its exports reach the program. */
export function whenLoaded(id: string, patch: () => void): void {
  const entry = `NativeModule ${id}`;
  if (loadList === undefined || loadList.includes(entry)) return patch();
  waiting.set(entry, [...(waiting.get(entry) ?? []), patch]);
  if (!watching) watch(loadList);
}

/**
 * Node appends to this list when a module's body has run, and `require`, `import` and lazy globals share no other
 * step. A store to a new index consults the prototype, so a proxy there hears of each one.
 */
function watch(list: string[]): void {
  watching = true;
  const { set } = Reflect;
  const listener = new Proxy(Object.create(Array.prototype) as object, {
    set(target, key, entry, receiver) {
      const stored = set(target, key, entry, receiver);
      const patches = waiting.get(entry) ?? [];
      waiting.delete(entry);
      for (const patch of patches) patch();
      return stored;
    },
  });
  Object.setPrototypeOf(list, listener);
}
