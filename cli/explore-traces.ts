// A child process records to a file named by its pid, which the next run would not overwrite.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, parse } from "node:path";

/** Returns a function that removes the traces of child processes that have appeared since this call. */
export function sweeperOfTraces(record: string | undefined): () => void {
  if (record === undefined) return () => undefined;
  const { dir, name, ext } = parse(record);
  const isOfChild = (file: string): boolean => file.startsWith(`${name}.`) && file.endsWith(ext) && /^\d+$/.test(file.slice(name.length + 1, file.length - ext.length));
  const list = (): string[] => (existsSync(dir) ? readdirSync(dir).filter(isOfChild) : []);
  const older = new Set(list());
  return () => {
    for (const file of list()) if (!older.has(file)) rmSync(join(dir, file), { force: true });
  };
}
