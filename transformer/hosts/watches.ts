// Which of the opt-in checks a file gets.
import { relative } from "node:path";
import { WATCHES, type Watch } from "../../runtime/abi.js";
import type { Options } from "../../runtime/options.js";
import { excluding } from "./exclude.js";

export type WatchOptions = Partial<Pick<Options, Watch | "asyncInclude">>;

/** `async` leaves packages alone, unless they are included. A project may itself be in a `node_modules`. */
export function watchesFor(options: WatchOptions, root: string): (file: string) => Watch[] {
  const chosen = WATCHES.filter((watch) => options[watch]);
  const isIncluded = excluding(options.asyncInclude, root);
  const isOwn = (file: string): boolean => !relative(root, file).split(/[/\\]/).includes("node_modules");
  return (file) => chosen.filter((watch) => watch !== "async" || isOwn(file) || isIncluded(file));
}
