import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { RUNTIME_GLOBAL, type Watch } from "../../../runtime/abi.js";
import { inherited } from "../../../runtime/node/inherited.js";
import type { Options } from "../../../runtime/options.js";
import { REWRITTEN_MARKER, isRewritten } from "../../marker.js";
import { type IsExcluded, excluding } from "../exclude.js";
import { decode, withoutByteOrderMark } from "../files.js";
import type { Format } from "../javascript.js";
import { LibraryUse, importsLibrary } from "../library-use.js";
import { isBadSource, say, tooLarge } from "../messages.js";
import { type WatchOptions, watchesFor } from "../watches.js";
import { cacheRoot } from "./cache-folder.js";
import { Cache } from "./cache.js";
import type * as Compiler from "./compiler.js";
import { partOfLard } from "./own-files.js";
import { withModules } from "./private-modules.js";

const require = createRequire(import.meta.url);
const EVAL_WORKER = "[worker eval]";

type Input = Omit<Compiler.Request, "sourceMap" | "nameFields">;

/** The options that choose files, and the folder from which their patterns see paths. */
export interface Selection extends WatchOptions {
  exclude: string | undefined;
  root: string;
}

/** Turns source text into the text to run, from the cache when it can. */
export class CheckedSources {
  /** True while the compiler runs. The modules that it loads are its own, and the hooks must leave them alone. */
  compiling = false;
  readonly #cacheRoot = inherited("cacheRoot", cacheRoot);
  readonly #isExcluded: IsExcluded;
  readonly #watchesOf: (file: string) => Watch[];
  readonly #modules: object = Object.create(null);
  readonly #build = inherited(`build ${import.meta.url}`, () => readFileSync(require.resolve("#build"), "utf8"));
  readonly #library = new LibraryUse();
  readonly #options: Pick<Options, "maxFile" | "without">;
  readonly #compiler: typeof Compiler.compile;
  #cache: Cache | undefined;

  /** Only the first thread needs to know the options. By default the compiler runs in this thread. */
  constructor(selection: Selection | undefined, options?: Options, compiler?: typeof Compiler.compile) {
    this.#compiler = compiler ?? ((request, read) => this.#isolated(() => (require("#compiler") as typeof Compiler).compile(request, read)));
    this.#options = inherited("sourceOptions", () => ({ maxFile: options?.maxFile ?? Infinity, without: options?.without }));
    this.#isExcluded = excluding(selection?.exclude, selection?.root ?? "");
    this.#watchesOf = watchesFor(selection ?? {}, selection?.root ?? "");
  }

  /** `text` is JavaScript, whatever the file holds. `location` is what stack traces call it, if not the usual. */
  javascript(file: string, text: string, format: Format, location?: string): string {
    if (this.compiling) return text;
    const part = partOfLard(file);
    // A worker of the task pool loads the library before any file of the program.
    if (part === "runtime") this.#library.seen = true;
    if (part !== undefined || isRewritten(text) || this.#isExcluded(file)) return text;
    return this.#compile({ file, text: withoutByteOrderMark(text), format, location }).code;
  }

  /** For a file that the program compiles itself, perhaps inside a wrapper. */
  evaluated(file: string, location: string, text: string, format: Format): string {
    return text.includes(REWRITTEN_MARKER) ? text : unlessBad(text, () => this.javascript(file, text, format, location));
  }

  typescript(file: string, preferred: Format = "detect"): Compiler.Compiled {
    return this.#compile({ file, text: decode(readFileSync(file)), format: preferred, hasTypes: true, excluded: this.#isExcluded(file) });
  }

  dataUrl(url: string, text: string): string {
    return this.#inline({ file: "[data: URL]", text, format: "module", inline: true, location: url });
  }

  evalWorker(text: string): string {
    return this.#inline({ file: EVAL_WORKER, text, format: "script", inline: true, location: EVAL_WORKER });
  }

  #inline(request: Input): string {
    return isRewritten(request.text) ? request.text : unlessBad(request.text, () => this.#compile(request).code);
  }

  #compile(source: Input): Compiler.Compiled {
    const { maxFile, without } = this.#options;
    if (!source.excluded && source.text.length > maxFile * 2 ** 20) throw tooLarge(source.file, maxFile);
    const nameFields = source.inline ? importsLibrary(source.text) : this.#library.concerns(source.file, source.text);
    // The text of a function that was rewritten has its checks.
    const watches = source.inline && source.text.includes(RUNTIME_GLOBAL) ? [] : this.#watchesOf(source.file);
    const request = { ...source, nameFields, without, watches, sourceMap: process.sourceMapsEnabled && !source.inline };
    this.#cache ??= new Cache(this.#cacheRoot, this.#build);
    // What must be compiled away depends on the engine.
    const key = [{ ...request, text: undefined }, process.versions.v8];
    const compiled = this.#cache.get(key, request.text, (read) => this.#compiler(request, read));
    if (compiled.warning) say(`warning: ${compiled.warning}`);
    return compiled;
  }

  #isolated<Result>(work: () => Result): Result {
    this.compiling = true;
    try {
      return withModules(this.#modules, work);
    } finally {
      this.compiling = false;
    }
  }
}

/** Node reports a syntax error where the program expects it, such as in a worker's "error" event. */
function unlessBad(text: string, check: () => string): string {
  try {
    return check();
  } catch (error) {
    if (isBadSource(error) && error instanceof SyntaxError) return text;
    throw error;
  }
}
