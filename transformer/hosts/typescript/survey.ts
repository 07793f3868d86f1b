import { type ParseResult, type TransformOptions, type Visitor, transformFromAstSync, traverse, types } from "@babel/core";

/** What a TypeScript file uses, of the things that decide how it is compiled. */
export interface Survey {
  importsOrExports: boolean;
  /** `import.meta` or top-level `await`. */
  needsModule: boolean;
  /** `require`, `__dirname`, `export =` and the like. */
  needsCommonjs: boolean;
  classes: boolean;
  decorators: boolean;
  using: boolean;
}

const COMMONJS_NAMES = ["require", "module", "exports", "__filename", "__dirname"];

export function survey(tree: ParseResult, text: string, options: TransformOptions): Survey {
  const importsOrExports = tree.program.body.some((statement) => types.isImportOrExportDeclaration(statement));
  const found: Survey = { importsOrExports, needsModule: false, needsCommonjs: false, classes: false, decorators: false, using: false };
  const note = (feature: keyof Survey, present = true): void => void (found[feature] ||= present);
  const visitor: Visitor = {
    Program: ({ scope }) => note("needsCommonjs", COMMONJS_NAMES.some((name) => scope.hasGlobal(name) && !scope.hasBinding(name))),
    TSExportAssignment: () => note("needsCommonjs"),
    TSExternalModuleReference: () => note("needsCommonjs"),
    MetaProperty: ({ node }) => note("needsModule", node.meta.name === "import"),
    AwaitExpression: (path) => note("needsModule", !path.getFunctionParent()),
    ForOfStatement: (path) => note("needsModule", path.node.await && !path.getFunctionParent()),
    Class: () => note("classes"),
    Decorator: () => note("decorators"),
    ClassAccessorProperty: () => note("decorators"),
    // Traversal does not reach the decorators of a parameter property.
    TSParameterProperty: ({ node }) => note("decorators", Boolean(node.decorators?.length)),
    VariableDeclaration: ({ node }) => note("using", node.kind.endsWith("using")),
  };
  // As a plugin, so that an error in the file's scopes has its place.
  transformFromAstSync(tree, text, { ...options, plugins: [{ visitor }], code: false, cloneInputAst: false });
  // The real transform would reuse these paths, and add its helpers through a file that is not its own.
  traverse.cache.clear();
  return found;
}
