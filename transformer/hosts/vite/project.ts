import { relative } from "node:path";
import type { Options } from "../../../runtime/options.js";
import { type IsExcluded, excluding } from "../exclude.js";
import { watchesFor } from "../watches.js";
import { type TransformContext, type TransformOptions, type Transformed, fileOf, isProgramModule, transformModule } from "./transform.js";

/** The files of a project, as a browser is told of them. */
export class Project {
  readonly #isExcluded: IsExcluded;
  readonly #watchesOf: ReturnType<typeof watchesFor>;

  constructor(private readonly root: string, options: Options) {
    this.#isExcluded = excluding(options.exclude, root);
    this.#watchesOf = watchesFor(options, root);
  }

  nameOf(file: string): string {
    return relative(this.root, file).replaceAll("\\", "/");
  }

  /** For a module that is served by itself, and finds its URL as it runs. */
  checkServed(context: TransformContext, code: string, id: string, isModule: boolean): Transformed | undefined {
    return this.#check(context, code, id, { formats: [isModule ? "module" : "script"], location: "" });
  }

  /** For a module that goes into a bundle, whose stack frames are not its own. */
  checkBundled(context: TransformContext, code: string, id: string): Transformed | undefined {
    return this.#check(context, code, id, { formats: ["detect"], location: this.nameOf(fileOf(id)) });
  }

  #check(context: TransformContext, code: string, id: string, options: TransformOptions): Transformed | undefined {
    if (!isProgramModule(id) || this.#isExcluded(fileOf(id))) return undefined;
    return transformModule(context, code, id, { ...options, watches: this.#watchesOf(fileOf(id)), embedText: true, sourceName: (file) => this.nameOf(file) });
  }
}
