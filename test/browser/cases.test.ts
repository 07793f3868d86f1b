import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { APP, type Site, launch, runCase, serve } from "./browser.js";

let browser: Browser;
let page: Page;
beforeAll(async () => {
  browser = await launch();
  page = await browser.newPage();
});
afterAll(() => browser.close());

/** What a report says of the marked line: its place, and then its text. */
function marked(file: string, mark: string): [string, string] {
  const lines = readFileSync(join(APP, file.replace("node_modules", "packages")), "utf8").split("\n");
  const index = lines.findIndex((line) => line.endsWith(`// the ${mark}`));
  return [`${file}:${index + 1}:${lines[index].indexOf("cells[1]") + 1}`, `${index + 1} | ${lines[index]}`];
}

const MEMORY = "src/memory.ts";

/** Each pair of cases, with the file that has its read. */
const PAIRS = Object.entries({
  moduleWorker: MEMORY,
  importedWorker: MEMORY,
  inlineWorker: MEMORY,
  classicWorker: "src/classic.js",
  untypedWorker: "src/classic.js",
  nestedWorker: MEMORY,
  classicBlob: "cases/workers.ts",
  moduleBlob: "cases/workers.ts",
  dependency: "node_modules/counter/index.cjs",
  postsAtOnce: MEMORY,
  transferredPort: MEMORY,
  queuedBeforeTransfer: MEMORY,
  afterFailedPost: MEMORY,
  broadcast: MEMORY,
  cloned: MEMORY,
  wasmMemory: MEMORY,
  waitAsync: MEMORY,
  throughPlainWorker: MEMORY,
});

const CELLS = '{"0":0,"1":0,"2":0,"3":0}';
const HEARD = ['"listen" 0', '{"news":1} 0', `{"queued":${CELLS}} 0`, `{"later":${CELLS}} 0`];
const DESCRIPTION = { name: "Ada", path: "http:", loaded: ["first", "second", "third"] };

const RESULTS = Object.entries({
  describesItself: DESCRIPTION,
  echoes: [["task", "bytes", "cells"], 1, 0, 8],
  failsAtTheTop: "Uncaught Error: at the top",
  plainWorker: HEARD,
  plainFrame: HEARD,
  contendsOnMainThread: [40_000, "TypeError"],
});

async function expectPair(site: Site, name: string, file: string): Promise<string> {
  const [clean, racy] = [await runCase(page, site, name), await runCase(page, site, name, true)];
  expect(clean).toEqual({ result: 7, reports: [], warnings: [] });
  expect(racy.result).toBe("DataRaceError");
  expect(racy.reports).toHaveLength(1);
  for (const text of [...marked(file, "read"), ...marked(MEMORY, "write")]) expect(racy.reports[0]).toContain(text);
  return racy.reports[0];
}

function serving(...args: Parameters<typeof serve>): () => Site {
  let site: Site;
  beforeAll(async () => void (site = await serve(...args)));
  afterAll(() => site.close());
  return () => site;
}

describe.each(["dev", "build"] as const)("%s", (mode) => {
  const site = serving(mode);

  test.each(PAIRS)("%s is clean in order, and races out of it", async (name, file) => {
    const report = await expectPair(site(), name, file);
    expect(site().terminal.includes(report)).toBe(mode === "dev");
  });

  test.each(RESULTS)("%s keeps its meaning", async (name, result) => {
    expect(await runCase(page, site(), name)).toMatchObject({ result, reports: [] });
  });

  test.each(["classicString", "moduleString"])("%s is rewritten in the browser", async (name) => {
    expect(await runCase(page, site(), name)).toEqual({ result: 7, reports: [], warnings: [] });
    const [report] = (await runCase(page, site(), name, true)).reports;
    for (const text of ["read by worker 1 at [blob 1.1]:4:17", marked("src/classic.js", "read")[1]]) expect(report).toContain(text);
  });

  test("order that passes through the Atomics of a worker without lard makes no race", async () => {
    expect(await runCase(page, site(), "throughPlainAtomics")).toMatchObject({ result: 7, reports: [] });
  });

  test("a report has the original lines of what it found on the stack", async () => {
    const [report] = (await runCase(page, site(), "moduleWorker", true)).reports;
    expect(report).toMatch(/SharedArrayBuffer created at src\/memory.ts:6:\d+\n +called from cases\/workers.ts:8:/);
    expect(report).toMatch(/worker 1 started at cases\/workers.ts:31:/);
    expect(report).toMatch(/stack +src\/memory.ts:15:12 in \w+\n +src\/memory.ts:39:/);
  });

  test("a worker that runs unchecked is named when it gets shared memory", async () => {
    const { result, warnings } = await runCase(page, site(), "sharesWithPlainWorker");
    expect(result).toBe(`${CELLS} 0`);
    expect(warnings).toEqual([expect.stringContaining("the worker plain.js has shared memory but runs unchecked")]);
  });

  if (mode === "dev") {
    test("only the page itself may print in the terminal", async () => {
      const response = await fetch(`${site().url}@lard/report`, { method: "POST", body: "from another site" });
      expect(response.status).toBe(403);
      expect(site().terminal).not.toContain("from another site");
    });
  } else {
    test("says that it has checks, and leaves no map that was not asked for", () => {
      expect(site().terminal).toContainEqual(expect.stringContaining("Do not ship it"));
      expect(readdirSync(join(site().root, "dist/assets")).filter((file) => file.endsWith(".map"))).toEqual([]);
    });

    test("a terminated worker leaves no lock held", async () => {
      expect((await runCase(page, site(), "outlivesTerminatedWorker")).result).toBe(true);
    });

    test("shadows leave address space for the program", async () => {
      expect((await runCase(page, site(), "sharesManyBuffers")).result).toEqual([600, 65536]);
    });

    test("text coding takes and refuses shared memory as the browser does", async () => {
      const plain = await serve("build", {}, { plugins: [], preview: { headers: { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" } } });
      const expected = await runCase(page, plain, "codesText").finally(plain.close);
      expect(await runCase(page, site(), "codesText")).toEqual(expected);
    });
  }
});

describe("a build with ES workers, a relative base and maps", () => {
  const site = serving("build", { backend: "reference" }, { base: "./", worker: { format: "es" }, build: { sourcemap: true } });

  test.each(["moduleWorker", "inlineWorker", "nestedWorker", "postsAtOnce"])("%s", (name) => expectPair(site(), name, MEMORY).then());
});

describe("a dev server with a base and options", () => {
  const site = serving("dev", { exclude: "node_modules/counter", onRace: "continue" }, { base: "/app/" });

  test("continue makes the access", async () => {
    const { result } = await runCase(page, site(), "classicWorker", true);
    expect(result).toBe(7);
    expect(site().terminal).toEqual([expect.stringContaining(marked("src/classic.js", "read")[0])]);
  });

  test("an excluded dependency is not checked", async () => {
    expect((await runCase(page, site(), "dependency", true)).result).toBe(7);
    expect(site().terminal.join()).not.toContain("counter");
  });
});

describe.each(["dev", "build"] as const)("async, in %s", (mode) => {
  const site = serving(mode, { async: true });

  test.each([["addsUp", "LostUpdate: total"], ["borrows", "StaleCheck: a condition on pool.lent"]])("%s has a finding only when it is wrong", async (name, headline) => {
    expect((await runCase(page, site(), name)).reports).toEqual([]);
    expect((await runCase(page, site(), name, true)).reports).toEqual([expect.stringMatching(new RegExp(`^${headline}[^]*await by this task at cases/tasks.ts:`))]);
  });

  test("a write that a task waits for is no finding", async () => {
    expect(await runCase(page, site(), "waitsForWrites")).toEqual({ result: "done", reports: [], warnings: [] });
  });
});

describe("suppressions", () => {
  const site = serving("dev", { suppressions: join(APP, "races.supp") });

  test("a race that they name is not reported, and another is", async () => {
    expect(await runCase(page, site(), "classicWorker", true)).toEqual({ result: 7, reports: [], warnings: [] });
    await expectPair(site(), "moduleWorker", MEMORY);
  });
});

describe.each(["dev", "build"] as const)("a page that is not isolated, in %s", (mode) => {
  const headers = { "Cross-Origin-Opener-Policy": "unsafe-none" };
  const site = serving(mode, {}, { server: { headers }, preview: { headers } });

  test("runs unchanged, with one warning", async () => {
    const warnings = [expect.stringContaining("this page runs unchecked, because it is not cross-origin isolated")];
    expect(await runCase(page, site(), "sharesNothing")).toEqual({ result: [false, DESCRIPTION], reports: [], warnings });
  });
});
