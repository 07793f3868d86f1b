// The rewriter that every host shares: JavaScript text in, JavaScript text with checks out.
import { type Access, analyze } from "./analyze/index.js";
import type { AccessKind } from "./analyze/operations.js";
import { REASONS, verdictOf, type ReasonName, type Verdict } from "./analyze/reasons.js";
import { findIgnores } from "./ignores.js";
import { isRewritten } from "./marker.js";
import type { RewriteOptions, SourceMap } from "./options.js";
import { parse } from "./parse.js";
import { Stage } from "./passes.js";
import { Context } from "./rewrite/context.js";
import { applyEdits } from "./rewrite/edits.js";
import { insertChecks } from "./rewrite/index.js";
import { finishProgram, prologueOffset } from "./rewrite/program.js";
import { Sites } from "./rewrite/sites.js";
import { Source } from "./source.js";

export { isRewritten } from "./marker.js";
export { SourceSyntaxError } from "./parse.js";
export type { AccessKind, ReasonName, RewriteOptions, SourceMap, Verdict };

export interface RewriteResult {
  code: string;
  /** From `code` to the originals, if `sourceMap` was asked for. */
  map?: SourceMap;
  changed: boolean;
}

/** What became of one access. Positions are in the original file: lines count from 1 and columns from 0. */
export interface Decision {
  source: string;
  line: number;
  column: number;
  /** The expression, on one line and shortened if long. */
  expression: string;
  kind: AccessKind;
  verdict: Verdict;
  /** Why, in plain words. */
  reason: string;
  reasonName: ReasonName;
  /** Whether the `view` look-up is made ahead of the access, outside as many loops as possible. */
  hoisted: boolean;
  /** How a long run of its loop is checked, if not one access at a time. */
  swept?: "range" | "sheet";
}

const LONGEST_EXPRESSION = 80;

/** Adds a check to each access that may touch shared memory. Throws `SourceSyntaxError`. */
export function rewrite(code: string, options: RewriteOptions): RewriteResult {
  const first = Stage.of(new Source(code, options));
  const unchanged = (): RewriteResult => ({ code, map: first.mapWith([]), changed: false });
  if (isRewritten(code)) return unchanged();

  const sites = new Sites(first.source);
  const stage = (options.excluded ? [] : (options.watches ?? [])).reduce((earlier, watch) => earlier.after(watch, sites), first);
  const source = (sites.source = stage.source);
  const { file, format } = parse(source);
  const analysis = analyze(file.program, source, format);
  const checked = options.excluded ? [] : analysis.accesses.filter(({ reason }) => verdictOf(reason) === "checked");
  const ignores = findIgnores(source, file.comments!);
  if (checked.length + ignores.length === 0 && !source.map && !options.runtimeImport && !options.configure) return unchanged();

  const context = new Context(source.text, file, analysis);
  insertChecks(context, checked, sites);
  const [output, edits] = finishProgram(context, source, file, format, sites, ignores);
  return { code: output, map: stage.mapWith(edits), changed: true };
}

/** Adds no check, only a statement that runs first and moves no line. Throws `SourceSyntaxError`. */
export function prepend(statement: string, code: string, options: RewriteOptions): RewriteResult {
  const source = new Source(code, options);
  const at = prologueOffset(parse(source).file.program, source);
  const edits = [{ at, removes: 0, text: `;${statement}`, origin: at }];
  return { code: source.byteOrderMark + applyEdits(source.text, edits), map: Stage.of(source).mapWith(edits), changed: true };
}

/** What `rewrite` decides about each access, in source order. Throws `SourceSyntaxError`. */
export function explain(code: string, options: RewriteOptions): Decision[] {
  const source = new Source(code, options);
  const { file, format } = parse(source);
  const { accesses, lookups, loops } = analyze(file.program, source, format);
  const swept = new Map<Access, Decision["swept"]>();
  for (const { pure, accesses: planned } of loops) {
    for (const { access, regular, redundant } of planned) {
      if (swept.get(access) !== "range") swept.set(access, pure && (regular || redundant) ? "range" : "sheet");
    }
  }
  return accesses.map((access) => {
    const { start, end } = access.path.node;
    const { source: index, line, column } = source.original(start!);
    const shown = source.text.slice(start!, Math.min(end!, start! + LONGEST_EXPRESSION)).replace(/\s+/g, " ");
    const [verdict, reason] = REASONS[access.reason];
    return {
      source: options.sourceName?.(source.names[index]) ?? source.names[index],
      line,
      column,
      expression: end! - start! > LONGEST_EXPRESSION ? `${shown}…` : shown,
      kind: access.kind,
      verdict,
      reason,
      reasonName: access.reason,
      hoisted: lookups.get(access)?.kind === "hoisted",
      swept: swept.get(access),
    };
  });
}
