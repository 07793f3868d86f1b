import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SIGNATURES } from "../../analysis/signatures/index.js";
import { SCHEMES } from "../../analysis/transactions/index.js";
import { Project, expectRefusal, expectSuccess } from "../cli/project.js";

const sections = (variableOf) => Array.from({ length: 200 }, (_, i) => ["acq(m)|<i>.js:3", `w(${variableOf(i % 2)})|<i>.js:4`, "rel(m)|<i>.js:5"].map((event) => `T${i % 2}|${event}\n`).join("")).join("");
const FILES = { "apart.std": sections((thread) => `v${thread}`), "same.std": sections(() => "<b>"), "plain.std": "T0|w(x)|1\nT1|w(x)|2\n" };

test("an STD trace gets advice in each format, and its names stay text", () => {
  const project = new Project(FILES);
  const advise = (...words) => expectSuccess(project.lard("advise", ...words));
  expect(advise("same.std")).toMatch(/^Leave the lock at .*<i>.js:3:1: the sections truly conflict\n[^]*100% of pairs of sections, on <b>\n/);
  expect(JSON.parse(advise("apart.std", "--format", "json", "--scheme", "cfm-tm", "--signature", "bloom", "--machine", "cores=4"))).toMatchObject({
    format: "lard-advice", version: 1, advice: [{ kind: "lock", verdict: "split" }], model: { scheme: "cfm-tm", signature: "bloom", parameters: { cores: 4 } },
  });
  const page = advise("apart.std", "--format", "html");
  expect(page.match(/<svg /g)).toHaveLength(4);
  expect(page).toContain("&#60;i&#62;.js:3");
  expect(page).not.toMatch(/<script|<i>\.js|\b(src|href)=|url\(/);
});

test("a trace with no locks or barriers says so, and a race changes no exit code", () => {
  expect(expectSuccess(new Project(FILES).lard("advise", "plain.std"))).toContain("The trace has no locks or barriers.");
});

test("a trace that was cut short gets a warning", () => {
  const project = new Project({ "cut.trace": readFileSync(new URL("../trace/version-1.trace", import.meta.url)).subarray(0, -3) });
  expect(project.lard("advise", "cut.trace")).toMatchObject({ status: 0, stderr: expect.stringMatching(/^lard: warning: cut.trace was cut short/) });
});

test("wrong use names its cause", () => {
  const project = new Project({ ...FILES, "a.gz": Buffer.from([0x1f, 0x8b, 0, 0]) });
  const namesOf = (parts) => parts.map(({ name }) => name).join(", ");
  expectRefusal(project.lard("advise", "same.std", "--scheme", "logtm"), `unknown scheme logtm. Did you mean logtm-se? Use one of ${namesOf(SCHEMES)}.`);
  expectRefusal(project.lard("advise", "same.std", "--signature", "blom"), `unknown signature blom. Did you mean bloom? Use one of ${namesOf(SIGNATURES)}.`);
  expectRefusal(project.lard("advise", "a.gz"), "a.gz is compressed with gzip. Unpack it first.");
  expectRefusal(project.lard("advise"), "lard advise needs a trace. Make one with lard run --record FILE.");
  expect(expectSuccess(project.lard("advise", "--describe"))).toMatch(/^ {2}workCycles=\d/m);
});
