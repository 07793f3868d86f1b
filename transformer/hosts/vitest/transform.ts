// Adds checks to the modules that Vitest runs itself. Those that it leaves to Node get theirs from the loader.

import { relay } from "../../../runtime/node/relay.js";
import type { Options } from "../../../runtime/options.js";
import { excluding } from "../exclude.js";
import { LibraryUse } from "../library-use.js";
import { partOfLard } from "../node/own-files.js";
import { type TransformContext, type Transformed, fileOf, isProgramModule, transformModule } from "../vite/transform.js";
import { watchesFor } from "../watches.js";

export type Transform = (context: TransformContext, code: string, id: string) => Transformed | undefined;

export function createTransform(options: Partial<Options>): Transform {
  const root = relay?.root ?? process.cwd();
  const isExcluded = excluding(options.exclude, root);
  const watchesOf = watchesFor(options, root);
  const library = new LibraryUse();
  return (context, code, id) => {
    const file = fileOf(id);
    if (!isProgramModule(id) || partOfLard(file) !== undefined || isExcluded(file)) return undefined;
    return transformModule(context, code, id, { nameFields: library.concerns(file, code), watches: watchesOf(file), formats: ["module", "commonjs"] });
  };
}
