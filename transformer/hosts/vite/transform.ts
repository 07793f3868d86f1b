// The rewriter as a step of Vite's pipeline, after Vite has turned a module into JavaScript.
import { dirname, isAbsolute, resolve } from "node:path";
import { type RewriteOptions, type SourceMap, SourceSyntaxError, rewrite } from "../../index.js";
import { displayPath, readText } from "../files.js";
import { describeSyntaxError } from "../messages.js";

/** The part of a plugin's `this` that the transform uses. */
export interface TransformContext {
  getCombinedSourcemap(): SourceMap;
  warn(message: string): void;
}

export interface Transformed {
  code: string;
  /** To the code that came in, since Vite composes the maps of its plugins. */
  map: SourceMap & { sources: string[]; names: string[]; file?: string };
}

export type TransformOptions = Pick<RewriteOptions, "nameFields" | "watches" | "sourceName" | "embedText" | "location" | "runtimeImport" | "configure"> & {
  /** The ways in which the code may be run, tried in turn. */
  formats?: RewriteOptions["format"][];
};

/** Styles and data also become JavaScript, but touch no shared memory. */
const NOT_CODE = /\.(css|less|sass|scss|styl|stylus|pcss|postcss|sss|json)($|\?)|[?&](raw|url)($|&)/;

export const fileOf = (id: string): string => id.replace(/\?.*$/s, "");

/** Whether a module is code from a file, and not something that Vite or a plugin made up. */
export function isProgramModule(id: string): boolean {
  const file = fileOf(id);
  return isAbsolute(file) && !id.includes("\0") && !NOT_CODE.test(id) && (!file.endsWith(".html") || id.includes("html-proxy"));
}

/** Adds checks that name the lines of the original source. Code that cannot be parsed is left as it is, with a warning. */
export function transformModule(context: TransformContext, code: string, id: string, options: TransformOptions = {}): Transformed | undefined {
  const { formats = ["module"], ...rest } = options;
  const filename = fileOf(id);
  const inputMap = mapToOriginals(context, code, filename);
  let failure: unknown;
  for (const format of formats) {
    try {
      const result = rewrite(code, { ...rest, filename, format, inputMap, readSource: readText, sourceMap: "input" });
      return result.changed ? { code: result.code, map: result.map as Transformed["map"] } : undefined;
    } catch (error) {
      failure = error;
    }
  }
  const problem = failure instanceof SourceSyntaxError ? describeSyntaxError(failure) : `${displayPath(filename)}: cannot be rewritten (${String(failure).split("\n")[0]})`;
  context.warn(`${problem}. This file runs unchecked, so races in it may be missed.`);
  return undefined;
}

/** What earlier plugins did to the module, with absolute sources. Nothing if they left it alone, or lost its map. */
function mapToOriginals(context: TransformContext, code: string, file: string): SourceMap | undefined {
  const { mappings, sources, sourcesContent, names } = context.getCombinedSourcemap();
  if (!mappings || (sources.length === 1 && sourcesContent?.[0] === code)) return undefined;
  return { version: 3, mappings, names, sourcesContent, sources: sources.map((source) => (source ? resolve(dirname(file), fileOf(source)) : file)) };
}
