// TypeScript to JavaScript, one file at a time and without type checks, for hosts that do not run tsc.

import { dirname } from "node:path";
import { type ParserOptions, parseSync, transformFromAstSync } from "@babel/core";
import { type ReadText, isInModulePackage } from "../files.js";
import { badSource, place } from "../messages.js";
import type { SourceMap } from "../source-maps.js";
import { type Dialect, dialectOf } from "./dialect.js";
import { pluginsFor } from "./plugins.js";
import { type Survey, survey } from "./survey.js";

export type ModuleFormat = "module" | "commonjs";

export interface Stripped {
  code: string;
  map: SourceMap;
  format: ModuleFormat;
}

const ISOLATED = { configFile: false, babelrc: false, browserslistConfigFile: false, highlightCode: false, sourceType: "module" } as const;

/** Keeping the lines makes the program's own stack traces right without a source map. */
const OUTPUT = { sourceMaps: true, retainLines: true, compact: false, cloneInputAst: false };

/** `preferCommonjs` settles the format of a file that could have either. */
export function stripTypes(file: string, text: string, preferCommonjs: boolean, read: ReadText): Stripped {
  const dialect = dialectOf(file, read);
  try {
    const tree = parseSync(text, { ...ISOLATED, filename: file, parserOpts: parserOptions(dialect) })!;
    const uses = survey(tree, text, { ...ISOLATED, filename: file });
    const format = declaredFormat(file, read) ?? inferredFormat(uses, preferCommonjs || dialect.emitsCommonjs);
    const plugins = pluginsFor(uses, dialect, format === "commonjs");
    const assumptions = { setPublicClassFields: dialect.assignsFields };
    const { code, map } = transformFromAstSync(tree, text, { ...ISOLATED, ...OUTPUT, filename: file, plugins, assumptions })!;
    return { code: code!, format, map: { version: 3, names: map!.names, mappings: map!.mappings, sources: [file] } };
  } catch (error) {
    throw describe(error as Error, file);
  }
}

function parserOptions({ legacyDecorators }: Dialect): ParserOptions {
  const decorators = legacyDecorators ? "decorators-legacy" : "decorators";
  return {
    plugins: ["typescript", decorators, "decoratorAutoAccessors", "explicitResourceManagement", "deprecatedImportAssert"],
    allowReturnOutsideFunction: true,
    strictMode: false,
  };
}

function declaredFormat(file: string, read: ReadText): ModuleFormat | undefined {
  if (file.endsWith(".mts")) return "module";
  if (file.endsWith(".cts")) return "commonjs";
  return isInModulePackage(dirname(file), read) ? "module" : undefined;
}

/** Outside an ES module package, `import` and `export` may be meant for tsc to turn into `require`. */
function inferredFormat(uses: Survey, preferCommonjs: boolean): ModuleFormat {
  if (uses.needsModule) return "module";
  return uses.importsOrExports && !uses.needsCommonjs && !preferCommonjs ? "module" : "commonjs";
}

/** Babel's messages hold the file, the position and a code frame; a plugin's give the position in the frame alone. */
function describe(error: Error & { loc?: { line: number; column: number } }, file: string): Error {
  const reason = error.message.split("\n")[0].replace(`${file}: `, "").replace(/ \(\d+:\d+\):?$/, "");
  const marked = /^> *(\d+) \|.*\n *\|( *)\^/m.exec(error.message);
  const [line, column] = error.loc ? [error.loc.line, error.loc.column + 1] : [Number(marked?.[1] ?? 1), marked?.[2].length ?? 1];
  return badSource(`${place(file, line, column)}: ${reason}`);
}
