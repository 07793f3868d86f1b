import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { rewrite } from "../../transformer/index.js";
import { Project, expectSuccess } from "../cli/project.js";

const MEANING = readFileSync(new URL("programs/meaning.mjs", import.meta.url), "utf8");

const rewritten = (text: string, format: "module" | "script" = "module"): string => rewrite(text, { filename: "main.js", format, watches: ["ifConditions"] }).code;

test("the program's code runs once, in order, with or without the runtime", () => {
  const project = new Project({ "main.mjs": MEANING, "rewritten.mjs": rewritten(MEANING) });
  const plain = expectSuccess(project.node("main.mjs"));
  expect(expectSuccess(project.lard("run", "--if-conditions", "main.mjs"))).toBe(plain);
  expect(expectSuccess(project.node("rewritten.mjs"))).toBe(plain);
});

test("no line moves", () => {
  const lineOfEnd = (text: string): number => text.split("\n").findIndex((line) => line.includes("console.log("));
  expect(lineOfEnd(rewritten(MEANING))).toBe(lineOfEnd(MEANING));
});

test.each([
  "const a = new Int32Array([1]); if (Atomics.load(a, 0)) 'then'; else 'else'",
  "const a = new Int32Array([1]); const v = Atomics.load(a, 0); 'before'; if (v > 1) 'then'",
  "const a = new Int32Array([1]); if (!Atomics.load(a, 0)) throw 1\n'after'",
])("a script keeps its completion value: %s", (script) => {
  const code = rewritten(script, "script");
  expect(code).toContain(".conditions");
  expect(runInNewContext(code)).toBe(runInNewContext(script));
});

test("Node still finds a CommonJS file's exports", () => {
  const project = new Project({
    "inner.cjs": "exports.inner = 1;",
    "outer.cjs": `var _inner = require("./inner.cjs");
      Object.keys(_inner).forEach(function (key) {
        if (key === "default" || key === "__esModule") return;
        if (key in exports && exports[key] === _inner[key]) return;
        Object.defineProperty(exports, key, { enumerable: true, get: function () { return _inner[key]; } });
      });
      if (Atomics.load(new Int32Array(1), 0)) return;
      exports.outer = 2;`,
    "main.mjs": 'import { inner, outer } from "./outer.cjs"; console.log(inner, outer);',
  });
  expect(expectSuccess(project.lard("run", "--if-conditions", "main.mjs"))).toBe("1 2\n");
});

test.each([
  ["private memory", "const a = [1, 2]; if (a[0] > 0) work();"],
  ["a plain element, with nothing in the branch that could synchronize", "export function max(a, m) { for (let i = 0; i < a.length; i++) if (a[i] > m) m = Math.abs(a[i]); return m; }"],
  ["a helper of the file that reads nothing shared", "const odd = (n) => n & 1; export function f(n) { if (odd(n)) work(); }"],
])("a test of %s is left alone", (_, text) => {
  expect(rewritten(text)).not.toContain(".conditions");
});
