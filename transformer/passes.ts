// The opt-in checks. Each is a pass of its own, from JavaScript to JavaScript, before the one that checks shared memory.
import type { Watch } from "../runtime/abi.js";
import type { Analysis } from "./analyze/index.js";
import { Scopes } from "./analyze/scopes.js";
import { flatten } from "./analyze/tree.js";
import { watchTasks } from "./async/index.js";
import { watchConditions } from "./conditions/index.js";
import type { Format, SourceMap } from "./options.js";
import { parse } from "./parse.js";
import { Context } from "./rewrite/context.js";
import { type Edit, applyEdits } from "./rewrite/edits.js";
import { fullMap } from "./rewrite/mappings.js";
import { addSeparators } from "./rewrite/separators.js";
import type { Sites } from "./rewrite/sites.js";
import { Source } from "./source.js";

/** Its code must not test for the runtime with `!=`, which marks a function as having its checks of shared memory. */
export type Pass = (context: Context, sites: Sites, format: Format) => void;

const PASSES: Record<Watch, Pass> = { ifConditions: watchConditions, record: watchConditions, async: watchTasks };

/** The text after some passes. */
export class Stage {
  /** `fromInput` is the same text with a map to the text that came in, for a host that composes maps itself. */
  private constructor(readonly source: Source, private readonly fromInput: Source | undefined) {}

  static of(source: Source): Stage {
    const { options } = source;
    return new Stage(source, options.sourceMap === "input" ? new Source(source.text, { ...options, inputMap: undefined }) : undefined);
  }

  /** The map that the host asked for, once `edits` are applied. */
  mapWith(edits: readonly Edit[]): SourceMap | undefined {
    return this.source.options.sourceMap ? fullMap(this.fromInput ?? this.source, edits) : undefined;
  }

  after(watch: Watch, sites: Sites): Stage {
    const { source, fromInput } = this;
    // The pass for a recording serves both.
    if (watch === "ifConditions" && source.options.watches!.includes("record")) return this;
    const { file, format } = parse(source);
    const paths = flatten(file.program, format);
    // Under `with`, the names of inserted code would be looked up in the program's object.
    if (paths.some(({ node }) => node.type === "WithStatement")) return this;
    const analysis: Analysis = { paths, scopes: new Scopes(paths, format), nameFields: false, accesses: [], lookups: new Map(), loops: [] };
    const context = new Context(source.text, file, analysis);
    sites.source = source;
    PASSES[watch](context, sites, format);
    context.temporaries.declare(context.edits);
    addSeparators(context);
    const edits = context.edits.inOrder();
    if (edits.length === 0) return this;
    const text = source.byteOrderMark + applyEdits(source.text, edits);
    const next = (from: Source): Source => new Source(text, { ...from.options, format, inputMap: fullMap(from, edits) });
    return new Stage(next(source), fromInput && next(fromInput));
  }
}
