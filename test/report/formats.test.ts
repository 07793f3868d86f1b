// Saved reports: how they are read and merged, and what each format makes of them.
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import type { Log } from "sarif";
import { describe, expect, test } from "vitest";
import { readReport } from "../../runtime/node/reporting/report-file.js";
import { formatHtml } from "../../runtime/report/formats/html.js";
import { formatListing } from "../../runtime/report/formats/listing.js";
import { formatSarif } from "../../runtime/report/formats/sarif.js";
import { formatJson, parseReport } from "../../runtime/report/saved/json.js";
import { EMPTY_REPORT, type Report, mergeReports, unusedIn } from "../../runtime/report/saved/report.js";
import { Project } from "../cli/project.js";
import { at, encodingsOf, linesOf, raceBetween, reportIn, reportOf } from "./reports.js";

const SAMPLE = reportIn(new URL("version-1.json", import.meta.url));

const ODD = '</style><img src=x onerror="a">&amp;{0}[link](1)\\\u001b[2J\u009b\u202e\ud800';
const oddPlace = at(1, { file: `src/a b#?%${ODD}.js`, within: ODD, code: ODD, endColumn: 9 });
const oddAccess = { action: ODD, thread: { name: ODD, startedAt: oddPlace }, location: oddPlace, lastSynchronization: { action: ODD, location: oddPlace, when: "after" as const } };
const ODD_REPORT: Report = {
  findings: [raceBetween(oddPlace, oddPlace, { element: ODD, access: oddAccess }), raceBetween(undefined, undefined)],
  suppressions: [{ file: ODD, line: 1, text: ODD, used: false }],
};

describe("reading", () => {
  test("version 1 stays readable", () => {
    const text = formatListing(SAMPLE);
    expect(linesOf(SAMPLE)).toEqual(["21-6", "23-8"]);
    expect(text).toContain("  write by worker 1 at src/main.ts:6:3 in produce\n     6 |   cells[2] = n;\n       |   ^^^^^^^^\n");
    expect(text).toMatch(/lard: unused suppression at src\/main.ts:17: \/\/ lard-ignore\nlard: 2 data races\n$/);
  });

  test("JSON output is an input, with nothing lost", () => {
    expect(parseReport(formatJson(ODD_REPORT), "r.json")).toMatchObject(JSON.parse(JSON.stringify(ODD_REPORT)));
  });

  test.each(Object.entries(encodingsOf(formatJson(SAMPLE))))("%s makes no difference", (_, bytes) => {
    expect(readReport(new Project({ "r.json": bytes }).path("r.json"))).toEqual(SAMPLE);
  });

  test("a code page is not guessed", () => {
    const project = new Project({ "r.json": Buffer.from(formatJson(reportOf(raceBetween(at(1, { file: "größe.js" }), at(2)))), "latin1") });
    expect(() => readReport(project.path("r.json"))).toThrow("r.json is damaged: it is neither UTF-8 nor UTF-16");
  });

  test.each([
    ["is not a lard report: it is empty", "\n"],
    ["is not a lard report: it is not JSON", "<html>"],
    ['is not a lard report: it has no "format": "lard-report"', "null"],
    ["is cut short or damaged: ", formatJson(SAMPLE).slice(0, 300)],
    ["is a report of version 3, and this lard reads up to 2. Upgrade lard.", '{ "format": "lard-report", "version": 3 }'],
    ["is damaged: findings is missing", '{ "format": "lard-report", "version": 1 }'],
    ["is damaged: findings[0].access.location.line is not a whole number", formatJson(SAMPLE).replace('"line": 21', '"line": "21"')],
  ])("a file that %s", (message, text) => {
    expect(() => parseReport(text, "r.json")).toThrow(`r.json ${message}`);
  });
});

describe("merging", () => {
  test("keeps each race once, whichever access came first", () => {
    const merged = mergeReports([reportOf(raceBetween(at(10), at(11))), reportOf(raceBetween(at(11), at(10)), raceBetween(at(9), at(10)))]);
    expect(linesOf(merged)).toEqual(["9-10", "10-11"]);
  });

  test("tells apart the programs of different eval workers", () => {
    const inWorker = (code: string): Report => reportOf(raceBetween(at(1, { file: "[worker eval]", code }), at(2)));
    expect(mergeReports(["a[0]++", "b[0]++", "a[0]++"].map(inWorker)).findings).toHaveLength(2);
  });

  test("lists a suppression only if no shard used it, and never a package's", () => {
    const shard = (used: number): Report => ({
      findings: [],
      suppressions: ["s", "s", "s", "node_modules/p/a.js"].map((file, line) => ({ file, line, text: "race:a", used: line === used })),
    });
    expect(unusedIn(mergeReports([shard(0), shard(2)])).map(({ line }) => line)).toEqual([1]);
  });
});

describe("SARIF", () => {
  const sarifOf = (report: Report): Log => JSON.parse(formatSarif(report, "1.0.0"));
  const schema = JSON.parse(readFileSync(new URL("../../node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json", import.meta.url), "utf8"));

  test("passes its schema", () => {
    // The schema is of draft 4, and these two keys are all that ajv does not take of it.
    const ajv = addFormats.default(new Ajv({ strict: false, unicodeRegExp: false }));
    const validate = ajv.compile({ ...schema, $schema: undefined, id: undefined });
    for (const report of [SAMPLE, ODD_REPORT, EMPTY_REPORT]) expect(validate(sarifOf(report)), ajv.errorsText(validate.errors)).toBe(true);
    expect(validate({ ...sarifOf(SAMPLE), runs: [{}] })).toBe(false);
  });

  test("links the earlier access as a related location", () => {
    const place = (startLine: number): object => ({ artifactLocation: { uri: "src/main.ts", uriBaseId: "%SRCROOT%" }, region: { startLine } });
    expect(sarifOf(SAMPLE).runs[0].results![0]).toMatchObject({
      ruleId: "data-race",
      message: { text: expect.stringContaining("read of cells\\[2\\] races with an earlier write: this read by the main thread, and [the write by worker 1](1).") },
      locations: [{ physicalLocation: place(21) }],
      relatedLocations: [{ id: 1, physicalLocation: place(6) }],
    });
  });

  test("escapes messages and URIs", () => {
    const [{ message, locations }] = sarifOf(ODD_REPORT).runs[0].results!;
    expect(message.text).toContain("{{0}}\\[link\\](1)\\\\");
    expect(decodeURIComponent(new URL(locations![0].physicalLocation!.artifactLocation!.uri!, "file:///").pathname)).toBe(`/${oddPlace.file.toWellFormed()}`);
  });

  test("has fingerprints that survive a move and a swap, and tell twins apart", () => {
    const [a, b] = [{ code: "a[0]++" }, { code: "a[0]--" }];
    const prints = (report: Report): unknown[] => sarifOf(report).runs[0].results!.map(({ partialFingerprints }) => partialFingerprints);
    const [first, twin] = prints(reportOf(raceBetween(at(1, a), at(2, b)), raceBetween(at(3, a), at(2, b))));
    expect(prints(reportOf(raceBetween(at(12, b), at(11, a))))).toEqual([first]);
    expect(twin).not.toEqual(first);
  });
});

describe("HTML", () => {
  const tagsIn = (page: string): string[] => [...new Set(Array.from(page.matchAll(/<([a-z]\w*)/g), (match) => match[1]))];

  test("shows both code frames, and each lane's steps in their order", () => {
    const page = formatHtml(reportOf(SAMPLE.findings[0]));
    expect(page.match(/<mark>.*?<\/mark>/g)).toEqual(["<mark>cells[2]</mark>", "<mark>cells[2]</mark>"]);
    const lanes = page.match(/<ol class="lane.*?<\/ol>/gs)!.map((lane) => Array.from(lane.matchAll(/<(?:b|span|li class="thread")>(.*?)</g), (match) => match[1]));
    expect(lanes).toEqual([
      ["worker 1", "write", "src/main.ts:6:3", "atomic store", "src/main.ts:9:3"],
      ["the main thread", "atomic load", "src/main.ts:20:3", "read", "src/main.ts:21:15"],
    ]);
  });

  test("takes no markup from the report, and loads nothing", () => {
    const page = formatHtml(ODD_REPORT);
    expect(tagsIn(formatHtml(SAMPLE))).toEqual(expect.arrayContaining(tagsIn(page)));
    expect(page).toContain("&#60;img src=x onerror=&#34;a&#34;&#62;&#38;amp;");
    expect(formatHtml(SAMPLE)).not.toMatch(/<script|<link|src=|url\(|href="[^#]/);
  });
});

test.each([formatListing, formatJson, formatHtml, formatSarif])("no format lets a character steer the terminal (%#)", (format) => {
  expect(format(ODD_REPORT, "1.0.0")).not.toMatch(/[^\n\P{Cc}]|\u202e/u);
});
