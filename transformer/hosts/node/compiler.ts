// What a cache miss runs. This loads Babel, so nothing imports it statically: see `CheckedSources`.

import type { Watch } from "../../../runtime/abi.js";
import { UsageError } from "../../../runtime/options.js";
import { SourceSyntaxError, rewrite } from "../../index.js";
import { type ReadText, displayPath, readText } from "../files.js";
import { type Format, type JavaScript, toJavaScript } from "../javascript.js";
import { badJavaScript, badSource, describeSyntaxError, place } from "../messages.js";
import { describeMistakes } from "../mistakes.js";
import { inlineUrl, readOwnMap, splitMapComment, withMapComment } from "../source-maps.js";
import { type CommonjsExports, commonjsExports } from "./commonjs-exports.js";
import { functionComplaint, moduleComplaint, parsesAsFunction, parsesAsModule } from "./parses.js";

export interface Request {
  /** A path, or a name such as `[worker eval]` when `inline` is set. */
  file: string;
  text: string;
  format: Format;
  /** Set for code that no file holds. */
  inline?: boolean;
  /** What stack traces call the code, where it cannot tell that itself. */
  location?: string;
  /** Set unless `text` is JavaScript, as it is for a TypeScript file that another tool has compiled. */
  hasTypes?: boolean;
  /** Set to get JavaScript with no checks. */
  excluded?: boolean;
  without?: string;
  watches?: Watch[];
  sourceMap: boolean;
  nameFields: boolean;
}

export interface Compiled {
  code: string;
  format: Format;
  /** Set when `code` is not checked. */
  warning?: string;
  /** Set for TypeScript that became CommonJS. */
  exports?: CommonjsExports;
}

/** A UTF-16 byte-order mark, read as UTF-8. */
const MISREAD_UTF16 = "\uFFFD\uFFFD";

/** The complaints that make Node try a file of no declared format as a module. */
const MODULE_SYNTAX = /outside a module|^Unexpected token 'export'|^await is only valid/;

export function compile(request: Request, read: ReadText): Compiled {
  const { file, text, format, inline, hasTypes } = request;
  if (text.startsWith(MISREAD_UTF16)) throw badSource(`${place(file, 1, 1)}: Node cannot run a UTF-16 file. Save it as UTF-8.`);
  let source: JavaScript;
  try {
    source = hasTypes ? toJavaScript(file, text, format, read) : { code: text, format, inputMap: inline ? undefined : readOwnMap(file, text, read) };
  } catch (error) {
    throw error instanceof UsageError ? badSource(error.message) : error;
  }
  const mistakes = inline ? [] : describeMistakes(file, text);
  if (mistakes.length > 0) throw badSource(mistakes.join("\n"));
  const exports = hasTypes && source.format === "commonjs" ? commonjsExports(source.code) : undefined;
  return { ...check(source, request), exports };
}

function check(source: JavaScript, request: Request): Compiled {
  const { file, inline, location, excluded, sourceMap, nameFields, without, watches } = request;
  const { format, inputMap } = source;
  try {
    const options = { filename: file, format, inputMap, sourceMap, nameFields, embedText: inline, location, excluded, without, watches, readSource: readText };
    const { code, map, changed } = rewrite(source.code, options);
    const finalMap = sourceMap && (changed ? map : inputMap);
    return { code: finalMap ? withMapComment(splitMapComment(code).code, inlineUrl(finalMap)) : code, format };
  } catch (error) {
    // Node takes an eval worker for a module if it is no script.
    if (error instanceof SourceSyntaxError && format === "script" && !parsesAsFunction(source.code) && parsesAsModule(source.code)) {
      return check({ ...source, format: "module" }, request);
    }
    const problem = describe(error, file);
    const complaint = error instanceof SourceSyntaxError ? engineComplaint(source) : undefined;
    if (complaint !== undefined) throw badJavaScript(complaint, problem);
    return { code: source.code, format, warning: `${problem}. This file runs unchecked, so races in it may be missed.` };
  }
}

function describe(error: unknown, file: string): string {
  if (error instanceof SourceSyntaxError) return describeSyntaxError(error);
  return `${displayPath(file)}: cannot be rewritten (${String(error).split("\n")[0]})`;
}

/** Why Node cannot run the source, if it cannot. */
function engineComplaint({ code, format }: JavaScript): string | undefined {
  if (format === "module") return moduleComplaint(code);
  const complaint = functionComplaint(code);
  if (format !== "detect" || complaint === undefined) return complaint;
  const asModule = moduleComplaint(code);
  return asModule === undefined || MODULE_SYNTAX.test(complaint) ? asModule : complaint;
}
