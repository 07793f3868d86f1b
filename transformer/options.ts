import type { Watch } from "../runtime/abi.js";

/** How the text will be run. Only the top level of a `script` is shared with other code. */
export type Format = "module" | "commonjs" | "script";

/** A version 3 source map. */
export interface SourceMap {
  version: number;
  file?: string | null;
  sourceRoot?: string;
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
  names?: string[];
  mappings: string;
}

export interface RewriteOptions {
  filename: string;
  /** `detect` chooses as Node does: CommonJS, unless the text parses only as a module. */
  format: Format | "detect";
  /** Also names the site of each access that may reach a shared object. For programs that use the library. */
  nameFields?: boolean;
  /** The opt-in checks to add. */
  watches?: Watch[];
  /** What to put in `Unit.builtFor`. */
  builtFor?: Watch[];
  /** Adds no check. The file still loads the runtime and registers its map, if asked to. */
  excluded?: boolean;
  /** The optimizations to leave out, as `--without` lists them. */
  without?: string;
  /** Maps the text back to its originals, which sites and stack frames then name. An object or its JSON. */
  inputMap?: SourceMap | string;
  /** The text of an original that the input map does not hold, for its `lard-ignore` comments. */
  readSource?: (source: string) => string | undefined;
  /** How a source is spelled in `Unit.sources`. */
  sourceName?: (source: string) => string;
  /** Puts the text in the unit, for code that no file holds. */
  embedText?: boolean;
  /** The file's name in stack traces, where `import.meta.url` or `__filename` does not give it. */
  location?: string;
  /** A module to import or require before any other. */
  runtimeImport?: string;
  /** Options to hand to the runtime before the unit is registered. */
  configure?: Record<string, unknown>;
  /** Also return a source map from the output to the originals, or to the `input` for a host that composes maps itself. */
  sourceMap?: boolean | "input";
}
