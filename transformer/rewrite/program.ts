// Registers the file with the runtime before any of its code runs, without adding a line ahead of that code.
import type * as t from "@babel/types";
import { type IgnoreEntry, UNIT_VERSION, type Unit } from "../../runtime/abi.js";
import { verdictOf } from "../analyze/reasons.js";
import { REWRITTEN_MARKER } from "../marker.js";
import type { Format } from "../options.js";
import type { Source } from "../source.js";
import type { Context } from "./context.js";
import { applyEdits, type Edit } from "./edits.js";
import { literal } from "./literal.js";
import { compactMappings } from "./mappings.js";
import type { Sites } from "./sites.js";

/** Spare columns for a script's unit, whose mappings count its own length. */
const SLACK = 16;

/** Returns the finished text, and all the edits within the user's part of it. */
export function finishProgram(
  context: Context,
  source: Source,
  file: t.File,
  format: Format,
  sites: Sites,
  ignores: IgnoreEntry[],
): [string, Edit[]] {
  const edits = context.edits.inOrder();
  const at = prologueOffset(file.program, source);
  const prologue: Edit = { at, removes: 0, text: "", origin: at };
  edits.unshift(prologue);
  const describe = (): string => literal({ ...unitOf(source, sites, ignores, compactMappings(source, edits)), elided: countElided(context) });

  let trailer = REWRITTEN_MARKER;
  if (format === "script") {
    // A function declared in a script would be a property of the global object.
    let inline = " ";
    do {
      prologue.text = " ".repeat(inline.length + SLACK);
      inline = registration(context, source, format, describe());
    } while (inline.length > prologue.text.length);
    prologue.text = inline.padEnd(prologue.text.length);
  } else {
    const name = `${context.temporaries.unique()}unit`;
    prologue.text = registration(context, source, format, `${name}()`);
    trailer = `function ${name}(){return ${describe()}}${trailer}`;
  }
  // A file that is only a shebang has no second line yet.
  if (at === file.program.interpreter?.end) prologue.text = `\n${prologue.text}`;

  const code = applyEdits(source.text, edits);
  const split = code.length - mapCommentLength(file, source, at);
  return [`${source.byteOrderMark}${code.slice(0, split)}\n${trailer}\n${code.slice(split)}`, edits];
}

export function prologueOffset({ directives, interpreter }: t.Program, source: Source): number {
  return directives.at(-1)?.end ?? (interpreter ? (source.lineStarts[1] ?? interpreter.end!) : 0);
}

function registration({ runtime, temporaries }: Context, source: Source, format: Format, unit: string): string {
  const { runtimeImport, configure, location, filename } = source.options;
  const ownLocation = { module: "import.meta.url", commonjs: "__filename", script: literal(filename) }[format];
  const calls = [`${runtime}.unit(${location === undefined ? ownLocation : literal(location)},${unit})`];
  if (configure) calls.unshift(`${runtime}.configure(${literal(configure)})`);
  const register = `typeof ${runtime}!=="undefined"&&(${calls.join()})`;

  if (format === "module") return `;${runtimeImport ? `import ${literal(runtimeImport)};` : ""}${register};`;
  const load = runtimeImport ? `require(${literal(runtimeImport)}),` : "";
  // A declaration leaves the completion value of a script alone.
  return format === "script" ? `;{let ${temporaries.unique()}=(${load}${register})}` : `;${load}${register};`;
}

function unitOf(source: Source, sites: Sites, ignores: IgnoreEntry[], mappings: string): Unit {
  const { sourceName = (name: string) => name, embedText } = source.options;
  const text = source.map ? source.map.sourcesContent?.[0] : source.text;
  return {
    version: UNIT_VERSION,
    firstSite: sites.first,
    siteCount: sites.entries.length,
    sites: JSON.stringify(sites.entries),
    sources: source.names.map((name) => sourceName(name)),
    text: embedText && typeof text === "string" ? text : undefined,
    mappings,
    ignores: ignores.length > 0 ? ignores : undefined,
    builtFor: source.options.builtFor,
  };
}

function countElided({ analysis }: Context): Unit["elided"] {
  let counts: Unit["elided"];
  for (const { reason } of analysis.accesses) {
    if (verdictOf(reason) === "elided") (counts ??= {})[reason] = (counts[reason] ?? 0) + 1;
  }
  return counts;
}

/** The length of the file's tail from a closing `sourceMappingURL` comment on, which has to stay last. */
function mapCommentLength({ comments }: t.File, { text }: Source, prologueAt: number): number {
  const last = comments!.at(-1);
  const closes =
    last && last.start! >= prologueAt && /^[#@] sourceMappingURL=/.test(last.value) && !text.slice(last.end).trim();
  return closes ? text.length - last.start! : 0;
}
