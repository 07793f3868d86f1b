// One file that tsc emitted, made into its checked form. The plugin and `lard build` share this.

import { createRequire } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { WATCHES } from "../../../runtime/abi.js";
import { OPTIONS_VARIABLE, type Options, UsageError, formatVariable } from "../../../runtime/options.js";
import { SourceSyntaxError, prepend, rewrite } from "../../index.js";
import { excluding } from "../exclude.js";
import { displayPath, isInModulePackage, readText } from "../files.js";
import type { Format } from "../javascript.js";
import { importsLibrary } from "../library-use.js";
import { describeSyntaxError } from "../messages.js";
import { describeMistakes } from "../mistakes.js";
import { type SourceMap, inlineUrl, splitMapComment, withMapComment } from "../source-maps.js";
import { lowerDecorators } from "./decorators.js";
import type { EntrySettings } from "./entry.js";

export type MapStyle = "external" | "inline" | "none";

export interface Emitted {
  file: string;
  /** Ends with the comment that points to `map`: tsc is always made to emit an external one. */
  code: string;
  map: string;
}

export interface OutputSettings extends EntrySettings {
  /** What the user asked for. */
  maps: MapStyle;
  commonjs: boolean;
  /** Whether any file of the build imports the library. */
  nameFields: boolean;
  /** The project's input files. Needed only if `sourceRoot` or `mapRoot` keeps a map from leading to them. */
  inputs?: string[];
}

const RUNTIME = "lard/register";

export function isScript(file: string): boolean {
  return /\.[cm]?js$/.test(file);
}

/**
 * `map` is returned only if the user asked for a map file. Throws `UsageError` for a source that misuses the library,
 * and for output that is not JavaScript.
 */
export function checkOutput(emitted: Emitted, settings: OutputSettings): { code: string; map?: string } {
  const { file } = emitted;
  const { code, url } = splitMapComment(emitted.code);
  const tscMap: SourceMap = JSON.parse(emitted.map);
  const sources = tscMap.sources.map((source) => locate(source!, file, settings.inputs));
  const mistakes = sources.flatMap((source) => describeMistakes(source, readText(source) ?? ""));
  if (mistakes.length > 0) throw new UsageError(mistakes.join("\n"));

  const runnable = lowerDecorators(code, { ...tscMap, sourceRoot: undefined, sourcesContent: undefined, sources });
  const result = transform(file, runnable.code, runnable.map, settings);
  if (settings.maps === "none") return { code: result.code };

  // The sources keep their order, so they can keep the spelling that the user's options gave them.
  const map = { ...tscMap, names: runnable.map.names, mappings: result.map!.mappings };
  if (settings.maps === "inline") return { code: withMapComment(result.code, inlineUrl(map)) };
  return { code: withMapComment(result.code, url!), map: JSON.stringify(map) };
}

function transform(file: string, code: string, inputMap: SourceMap, settings: OutputSettings): { code: string; map?: { mappings: string } } {
  const { checks, options, nameFields } = settings;
  const isExcluded = excluding(options.exclude, settings.root);
  const format = formatOf(file, settings);
  const common = { filename: file, format, inputMap, sourceMap: settings.maps !== "none" };
  const watches = WATCHES.filter((watch) => options[watch]);
  try {
    if (!checks) {
      const setup = importsLibrary(code) && heapSetup(options);
      return setup ? prepend(setup, code, common) : { code, map: inputMap };
    }
    return rewrite(code, {
      ...common,
      nameFields,
      watches,
      builtFor: watches,
      excluded: inputMap.sources.every((source) => isExcluded(source!)),
      readSource: readText,
      sourceName: (source) => relative(dirname(file), resolve(dirname(file), source)).replaceAll("\\", "/"),
      runtimeImport: runtimeSpecifier(file, format),
      configure: Object.keys(options).length > 0 ? options : undefined,
    });
  } catch (error) {
    throw error instanceof SourceSyntaxError ? new UsageError(`${describeSyntaxError(error)}. ${displayPath(file)} was not written.`) : error;
  }
}

/** With no detector, the library reads only the variable. The entry's flags go first, so that the user's override them. */
function heapSetup({ collector, heap, maxHeap }: Partial<Options>): string | undefined {
  const flags = formatVariable({ collector, heap, maxHeap });
  if (flags === "") return undefined;
  const variable = `globalThis.process.env.${OPTIONS_VARIABLE}`;
  return `${variable}?.startsWith("${flags} ")||(${variable}="${flags} "+(${variable}??""));`;
}

function locate(source: string, file: string, inputs: string[] | undefined): string {
  const tail = `/${source.replace(/^(\.\.\/|\/)+/, "")}`;
  // All inputs are under one root, and the shortest match is the one whose path from that root is `source`.
  const matches = inputs?.filter((input) => input.replaceAll("\\", "/").endsWith(tail)).sort((a, b) => a.length - b.length);
  return resolve(dirname(file), matches?.[0] ?? source);
}

function formatOf(file: string, { commonjs }: OutputSettings): Format {
  if (file.endsWith(".mjs")) return "module";
  if (file.endsWith(".cjs") || commonjs) return "commonjs";
  return isInModulePackage(dirname(file)) ? "module" : "detect";
}

/** The package's name where the output can resolve it, so that the output can be moved. Otherwise this copy's path. */
function runtimeSpecifier(file: string, format: Format): string {
  try {
    createRequire(file).resolve(RUNTIME);
    return RUNTIME;
  } catch {
    const path = createRequire(import.meta.url).resolve(RUNTIME);
    return format === "module" ? pathToFileURL(path).href : path;
  }
}
