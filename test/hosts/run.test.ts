import { expect, test } from "vitest";
import { type Files, Project, expectRace, expectRefusal, expectSuccess } from "../cli/project.js";

const CELLS = "const cells = new Int32Array(new SharedArrayBuffer(4));";
const IMPORT = `import { Worker, workerData } from "node:worker_threads";`;
const REQUIRE = `const { Worker, workerData } = require("node:worker_threads");`;
const WRITER = `${REQUIRE}\nworkerData[0] = 1;`;

/** A main program that starts `worker` and then, on line 3, runs `write`. */
function main(header: string, worker: string, write = "cells[0] = 2;", options = ""): string {
  return `${header} ${CELLS}\nnew Worker(${worker}, { workerData: cells, ${options} });\n${write}`;
}

test.each<[string, string, Files, string[]]>([
  [
    "an ES module and a CommonJS worker with its own flags and environment",
    "main.mjs",
    { "main.mjs": main(IMPORT, `"./w.cjs"`, undefined, "execArgv: [], env: {}"), "w.cjs": WRITER },
    ["main.mjs:3", "w.cjs:2"],
  ],
  [
    "TypeScript whose worker is named by its output",
    "main.ts",
    {
      "package.json": { type: "module" },
      "main.ts": main(IMPORT, `new URL("./w.js", import.meta.url)`, "(cells as Int32Array)[0] = 2;"),
      "w.ts": `\uFEFF${IMPORT}\r\ninterface I {\r\n}\r\nenum Slot { First }\r\nworkerData[Slot.First] = 1;`,
    },
    ["main.ts:3", "w.ts:5"],
  ],
  [
    "a built-in's call after lines that have no checks",
    "main.cjs",
    { "main.cjs": main(REQUIRE, `"./w.cjs"`), "w.cjs": `${REQUIRE}${"\n// nothing".repeat(20)}\nReflect.set(workerData, 0, 1);` },
    ["main.cjs:3", "w.cjs:22"],
  ],
  [
    "an eval worker",
    "main.cjs",
    { "main.cjs": main(REQUIRE, JSON.stringify(WRITER), undefined, "eval: true") },
    ["main.cjs:3", "[worker eval]:2"],
  ],
  [
    "a data: worker",
    "main.cjs",
    { "main.cjs": main(REQUIRE, `new URL("data:text/javascript,${encodeURIComponent(`${IMPORT}\nworkerData[0] = 1;`)}")`) },
    ["main.cjs:3", "[data: URL]:2"],
  ],
  [
    "the imports of a required ES module in node_modules",
    "main.cjs",
    {
      "main.cjs": main(REQUIRE, `"./w.cjs"`, `require("dep").write(cells);`),
      "w.cjs": WRITER,
      "node_modules/dep/package.json": { type: "module" },
      "node_modules/dep/index.js": `export * from "./inner.js";`,
      "node_modules/dep/inner.js": "export function write(a) { a[0] = 2; }",
    },
    ["node_modules/dep/inner.js:1", "w.cjs:2"],
  ],
  [
    "JavaScript with a source map",
    "main.cjs",
    {
      "main.cjs": main(REQUIRE, `"./w.cjs"`),
      "w.cjs": `${WRITER}\n//# sourceMappingURL=maps/w.map`,
      "maps/w.map": { version: 3, sourceRoot: "../src", sources: ["w.ts"], names: [], mappings: "AAAA;AAGA" },
      "src/w.ts": "\n\n\nworkerData[0] = 1;",
    },
    ["main.cjs:3", "src/w.ts:4"],
  ],
])("a race is found in %s", (_, entry, files, lines) => {
  expectRace(new Project(files).lard("run", entry), ...lines);
});

test.each(["cjs", "mjs"])("a .%s program sees what it sees under plain node", (extension) => {
  const project = new Project({
    [`main.${extension}`]: `
      const { execFileSync } = process.getBuiltinModule("child_process");
      const isMain = typeof require === "function" && require.main === module;
      const input = process.getBuiltinModule("fs").readFileSync(0, "utf8");
      const child = execFileSync(process.execPath, ["-p", "typeof $lard"], { encoding: "utf8" });
      console.log(process.argv, process.execArgv, isMain, input, child);
      Promise.resolve().then(() => console.log("promise"));
      process.nextTick(() => console.log("tick"));
      process.exitCode = 7;`,
  });
  project.input = "typed";
  const args = [`main.${extension}`, "--backend", "-h", "--", "two words"];
  const { stdout } = project.node(...args);
  expect(project.lard("run", "--backend=reference", ...args)).toMatchObject({ status: 7, stdout, stderr: "" });
});

test("a signal ends the program as under plain node", () => {
  const project = new Project({ "main.cjs": `process.kill(process.pid, "SIGTERM"); setInterval(() => {}, 1000);` });
  expect(project.lard("run", "main.cjs").signal).toBe("SIGTERM");
});

test("TypeScript's own syntax and specifiers run", () => {
  const project = new Project({
    "main.mts": `
      import { type Shape, Point } from "./point.js";
      import { twice, Geometry } from "./lib";
      import legacy, { one, two } from "./legacy.cjs";
      { using _ = { [Symbol.dispose]() { console.log("disposed"); } }; }
      const shape: Shape = new Point(3);
      console.log(shape.size(), twice(2), Geometry.sides, one, two, legacy.one);`,
    "point.ts": `
      export interface Shape { size(): number }
      const doubled = (method: Function, _: unknown) => function (this: unknown) { return 2 * method.call(this); };
      export class Point { constructor(private x: number) {} @doubled size() { return this.x; } }`,
    "lib/index.ts": "export const twice = <T extends number>(n: T) => 2 * n; export namespace Geometry { export const sides = 5; }",
    "legacy.cts": `import os = require("node:os"); export const one = os.EOL.length > 0; export * from "./two.cjs";`,
    "two.cts": "export const two: number = 2;",
  });
  expect(expectSuccess(project.lard("run", "main.mts"))).toBe("disposed\n6 4 5 true 2 true\n");
});

test("TypeScript that is meant to become CommonJS runs as such, by its tsconfig", () => {
  const project = new Project({
    "tsconfig.json": { compilerOptions: { module: "commonjs", target: "es2020", experimentalDecorators: true } },
    "main.ts": `
      import { log, logIndex } from "./log";
      class A { @log field = 1; @log method(a: number, @logIndex b: number) {} }
      class B extends A {
        field!: number;
        declare typed: string;
        #copy = this.given;
        constructor(private given: number) { super(); }
        #sum() { return this.field + this.#copy; }
        static { console.log(require.main === module, new B(2).#sum()); }
      }`,
    "log.ts": "export function log(_: object, key: string) { console.log(key); } export const logIndex = (...args: unknown[]) => console.log(args[2]);",
  });
  expect(expectSuccess(project.lard("run", "main.ts"))).toBe("field\n1\nmethod\ntrue 3\n");
});

test("TypeScript that becomes CommonJS may use every form that needs a helper", () => {
  const project = new Project({
    "tsconfig.json": { compilerOptions: { module: "commonjs" } },
    "main.ts": `
      import * as path from "node:path";
      import plain from "./plain.cjs";
      import made, { all, sep } from "./lib";
      console.log(path.basename("a/b"), plain(), made, all.sep === sep);`,
    "plain.cjs": "module.exports = () => 1;",
    "lib.ts": `export * as all from "node:path"; export * from "node:path"; export { default } from "./two";`,
    "two.ts": "export default 2 as number;",
  });
  expect(expectSuccess(project.lard("run", "main.ts"))).toBe("b 1 2 true\n");
});

test.each([
  ["namespace Counts { export let n = 0; }", "2:27: Namespaces exporting non-const"],
  ['import { a } from "node:os"; let a;', '2:34: Duplicate declaration "a"'],
])("an error that is found in compiling %s has its place", (line, message) => {
  const result = new Project({ "main.mts": `\n${line}` }).lard("run", "main.mts");
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(`lard: main.mts:${message}`) });
});

test("inside a class with an experimental decorator, its name means the decorated class", () => {
  const project = new Project({
    "tsconfig.json": { compilerOptions: { experimentalDecorators: true } },
    "main.ts": `
      const wrap = (base: any): any => class Wrapped extends base {};
      @wrap export class Tree {
        static early: Tree = new Tree();
        child(Shadow: typeof Tree): Tree[] { return [new Tree(), ((Tree) => new Tree())(Shadow), new ({ Tree }).Tree()]; }
      }
      console.log(Tree.early.constructor.name, new Tree().child(Map).map((made) => made.constructor.name).join());`,
  });
  expect(expectSuccess(project.lard("run", "main.ts"))).toBe("Tree Wrapped,Map,Wrapped\n");
});

test.each<[string, string, Files]>([
  ["bad.cjs", "bad.cjs", {}],
  ["bad.ts", "main.mjs", { "main.mjs": `import "./bad.ts";` }],
  ["bad.mjs", "main.cjs", { "main.cjs": `${REQUIRE} new Worker("./bad.mjs");` }],
])("a syntax error in %s is refused", (name, entry, files) => {
  expectRefusal(new Project({ [name]: "\nlet a = ;", ...files }).lard("run", entry), `${name}:2:9: Unexpected token`);
});

test("UTF-16 is read as TypeScript, as tsc does, and refused as JavaScript, as Node does", () => {
  const source = Buffer.from(`\uFEFFconsole.log("é");`, "utf16le");
  const project = new Project({ "a.ts": source, "a.js": source });
  expect(expectSuccess(project.lard("run", "a.ts"))).toBe("é\n");
  expectRefusal(project.lard("run", "a.js"), "a.js:1:1: Node cannot run a UTF-16 file. Save it as UTF-8.");
});

test("a program may catch a syntax error in what it loads", () => {
  const project = new Project({ "main.cjs": `try { require("./bad.cjs"); } catch (error) { console.log(error.name); }`, "bad.cjs": "(" });
  expect(expectSuccess(project.lard("run", "main.cjs"))).toBe("SyntaxError\n");
});

test("a dependency that only Node can parse runs unchecked, with a warning", () => {
  const deeplyNested = `module.exports = ${"[".repeat(1500)}${"]".repeat(1500)}.length;`;
  const project = new Project({ "main.cjs": `console.log(require("dep"));`, "node_modules/dep/index.js": deeplyNested });
  const warning = expect.stringMatching(/^lard: warning: node_modules\/dep\/index\.js:1:\d+: .* runs unchecked/);
  expect(project.lard("run", "main.cjs")).toMatchObject({ status: 0, stdout: "1\n", stderr: warning });
});

test("where Node's loader is out of reach, imports are checked through its hooks thread", () => {
  const project = new Project({
    "no-inspector.cjs": `require("node:inspector").Session = undefined;`,
    "main.mjs": main(IMPORT, `"./w.mts"`),
    "w.mts": `${IMPORT}\n(workerData as Int32Array)[0] = 1;`,
  });
  project.env.NODE_OPTIONS = "--require ./no-inspector.cjs";
  expectRace(project.lard("run", "main.mjs"), "main.mjs:3", "w.mts:2");
});
