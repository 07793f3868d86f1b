// Generated tasks do the same under `--async`, step for step, with every getter, trap and conversion run as often.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";

function oneOf(tie, leaves: string[], templates: string[]): fc.Arbitrary<string> {
  const fill = (template) => fc.tuple(...[...template.matchAll(/%([a-z]+)/g)].map(([, name]) => tie(name))).map((parts) => {
    let next = 0;
    return template.replace(/%[a-z]+/g, () => String(parts[next++]));
  });
  return fc.oneof({ maxDepth: 4, depthSize: "large", depthIdentifier: "task" }, fc.constantFrom(...leaves), ...templates.map(fill));
}

const { statement } = fc.letrec<Record<string, string>>((tie) => ({
  object: oneOf(tie, ["o", "o", "spy", "list", "own", "this", "swapped", "o.inner"], ["note(1, %object)", "(swapped = %object)", "(%value ? o : none)", "(await %object)"]),
  place: oneOf(tie, ["count", "local", "o.x", "o.accessor", "this.#hidden", "list[0]", "list.length", "o[key]"], ["%object.x", "%object[%value & 1]", "%object.accessor"]),
  value: oneOf(tie, ["1", "0", "count", "o.x", "null", "converts", "tested"], [
    "%place", "%place", "(%place = %value)", "(%place += %value)", "(%place ||= %value)", "(%place ??= %value)", "(%place++)", "(--%place)",
    "(await %value)", "(await later(%value))", "(await fails())", "(%value < %value)", "(%value == %value)", "(%value && %value)", "(%value ?? %value)",
    "(!%value)", "(typeof %value)", "(%value ? %value : %value)", "%object?.x", "none?.x.y[%value]", "%object?.inner?.x", "%object.method?.(%value)",
    "o?.inner.method(%value)", "map.has(%value)", "map.get(%value)", "map.set(%value, %value).size", "map?.delete(%value)", "list.push(%value)", "list.shift()", "list.splice(list.indexOf(%value), 1).length",
    "Object.assign(%object, spy, { x: %value }).x", "(list.some((item) => item.x === count) || list.push(spy))", "Math.max(%value, %value)",
    "list.includes(%value)", "spy.has(%value)", "('x' in %object)", "(delete %object.y)", "[...list].length", "({ count }).count", "isFull()",
    "(await (async () => %value)())", "(named = () => 0).name", "(none ||= null)", "`${%value}`", "new o.Type(%value).made",
    "(%value instanceof o.Type)", "Array.isArray(%value)", "Object.hasOwn(%object, key)", "({ ...%object }).x", "({ ...spy, ...o }).x", "(await later(%value).then((got) => (o.x = got)))",
    "(await fails().catch(function () { return count++; }).finally(() => { note(4, o.x); }))", "(await new Promise((resolve) => later().then(() => resolve(count++))))",
  ]),
  statement: oneOf(tie, ["await null;", "count++\n", "[count, o.x] = [o.x, count];", "guard()\n", "{ [list[count & 1], swapped.x = 1, ...o.inner.rest] = [1]; }"], [
    "note(2, %value);", "note(2, %value)\n", "%place = %value\n;", "{ %statement %statement %statement }", "if (%value) %statement", "if (%value) %statement else %statement",
    "if (%value) return %value;", "if (%value) throw new RangeError();", "for (let n = 0; n < 2; n++) { if (%value) continue; %statement }",
    "{ let n = 0; while (n++ < 2 && %value) %statement }", "for (const item of [1, 2]) { let kept = item; later().then(() => note(3, kept++)); %statement }",
    "try { %statement } catch (error) { note(error.name); %statement } finally { %statement }", "switch (%value) { case 0: %statement case 1: %statement }",
    "for await (const item of produce()) { if (%value) break; %statement }", "{ const tested = %place; await 0; if (tested) %statement }",
    "{ const { x, accessor = 1, inner: { y } = {} } = %object; if (x) note(accessor, y); }", "await (async () => { again: for await (const item of [1, 2]) { %statement continue again; } })();",
  ]),
}));

const program = (bodies: string[]): string => `
  const events = [], show = (value) => (Object(value) === value ? typeof value : String(value));
  const note = (label, value) => (events.push(label + " " + show(value)), value);
  const later = async (value) => { await null; note("later"); return value; }, fails = () => Promise.reject(new URIError());
  async function* produce() { try { yield 1; yield; return 2; } finally { note("closed"); } }
  for (const make of [${bodies.map((body) => `() => {
    let count = 0, none = null, named;
    const inner = { x: 1, method(value) { return note(this === inner, value); } }, list = [1, 2], map = new Map([[1, 1]]), tested = 1;
    const o = { x: 0, inner, Type: class { made = 1; }, get accessor() { return note("get", count); }, set accessor(value) { note("set", value); } };
    const traps = new Proxy({}, { get: (_, trap) => (...args) => (note(trap, args[1]), Reflect[trap](...args)) }), spy = new Proxy({ x: 2, has: () => true }, traps);
    const converts = { valueOf: () => note("valueOf", 1) }, key = { toString: () => note("toString", "x") };
    const isFull = () => o.accessor > 1, guard = () => { if (count > 3) throw new EvalError(); };
    let swapped = o;
    return new (class { #hidden = 0; async run() { let local = 0; const own = { x: 1 }; ${body} } })();
  }`).join(",\n")}]) {
    const subject = make();
    await Promise.all([1, 2].map((id) => subject.run().then((value) => note("task " + id, value), (error) => note("task " + id, error.name))));
    await new Promise((resolve) => setImmediate(resolve));
    console.log(events.splice(0).join());
  }`;

test("generated tasks take the same steps in the same order", () => {
  const count = 150 * Number(process.env.PROPERTY_SCALE ?? 1);
  const bodies = fc.sample(fc.array(statement, { minLength: 2, maxLength: 4 }), { seed: 2014, numRuns: count }).map((statements) => statements.join("\n"));
  const project = new Project({ "main.mjs": program(bodies), "all.supp": "race_top:main.mjs" });
  const expected = expectSuccess(project.node("main.mjs")).split("\n");
  expect(expected).toHaveLength(count + 1);
  // The rule would be listed as unused if nothing had been found.
  expect(expectSuccess(project.lard("run", "--async", "--suppressions", "all.supp", "main.mjs")).split("\n")).toEqual(expected);
});

test.each([
  ["promises and timers look as they did", `
    async function main() { await null; console.log(Promise.resolve(1), new Promise(() => {}), Reflect.ownKeys(Promise.all([])), Promise.all.name, Promise.all.length, String(Promise.all)); }
    main();`],
  ["AsyncLocalStorage, begun before or after", `
    const { AsyncLocalStorage } = require("node:async_hooks");
    const [early, late] = [new AsyncLocalStorage(), new AsyncLocalStorage()];
    early.run(1, async () => { await new Promise(setImmediate); await late.run(2, async () => { await null; console.log(early.getStore(), late.getStore()); }); });`],
  ["a function's text runs in a worker and in a bare context", `
    let count = 0;
    async function bump(o) { if (!o.x) await null; count++; return o.x + count; }
    const text = "let count = 5; (" + bump + ")({ x: 1 })";
    require("node:vm").runInNewContext(text).then((value) => { console.log(value, count); new (require("node:worker_threads").Worker)(text + ".then(console.log)", { eval: true }); });`],
  ["declarations that a block would scope otherwise", `
    async function twins(f) { var g; function f() { return 1; } function g() { return 2; } await null; return [f(), g()]; }
    async function hoists() { "use strict"; return inner(await this); function inner(value) { return value; } }
    Promise.all([twins(), hoists()]).then(console.log);`],
  ["Node finds the exports of a CommonJS file", `
    import("./exports.cjs").then((found) => console.log(Object.keys(found).sort()));`],
])("%s", (_, source) => {
  const project = new Project({
    "main.cjs": source,
    "exports.cjs": `let n = 0; const other = { b: 1 }; exports.a = () => n++; module.exports.c = n; exports["d"] = other.b; function late() { exports.e = n; }
      Object.defineProperty(exports, "b", { enumerable: true, get: function () { return other.b; } });
      Object.defineProperty(exports, "n", { enumerable: true, get() { return n; } });`,
  });
  expect(expectSuccess(project.lard("run", "--async", "main.cjs"))).toBe(expectSuccess(project.node("main.cjs")));
});
