// A saved report as one page, which has no script and loads nothing.
import { type Finding, type RaceFinding, type SequenceFinding, type Step, type Suppression, locationOf } from "../finding.js";
import { type Report, unusedIn } from "../saved/report.js";
import { asStep, detailsOf, excerptOf, frame, headline, place } from "../text.js";
import { lanesOf } from "./lanes.js";
import { asSaved, countFindings } from "./listing.js";
import { type Markup, html } from "./markup.js";
import { STYLE } from "./style.js";

function codeFrame({ action, by, location, stack = [] }: Step): Markup {
  const excerpt = location && excerptOf(location);
  return html`<h3><b>${action}</b> by ${by} at <code>${location ? frame(location, asSaved) : "an unknown place"}</code></h3>
${excerpt && html`<pre><i>${location.line}</i>${excerpt[0].trimStart()}<mark>${excerpt[1]}</mark>${excerpt[2]}</pre>`}${stack.map((caller) => html`<div>called from <code>${frame(caller, asSaved)}</code></div>`)}`;
}

function raceBody(finding: RaceFinding): Markup {
  const details = detailsOf(finding, asSaved).map(([label, lines]) => html`<dt>${label}</dt><dd>${lines.map((line) => html`<div>${line}</div>`)}</dd>`);
  return html`${codeFrame(asStep(finding.access))}
${codeFrame(asStep(finding.earlier))}
${lanesOf(finding)}
<dl>${details}</dl>`;
}

function sequenceBody({ steps, notes }: SequenceFinding): Markup {
  return html`${steps.map(codeFrame)}${notes.length > 0 ? html`<dl><dt>note</dt><dd>${notes.map((note) => html`<div>${note}</div>`)}</dd></dl>` : undefined}`;
}

function findingSection(finding: Finding, index: number): Markup {
  return html`<section id="finding-${index + 1}"><h2>${index + 1}. ${headline(finding)}</h2>
${finding.kind === "race" ? raceBody(finding) : sequenceBody(finding)}</section>
`;
}

function contentsEntry(finding: Finding, index: number): Markup {
  const location = locationOf(finding);
  return html`<li><a href="#finding-${index + 1}">${headline(finding)}</a> ${location && html`<code>${place(location, asSaved)}</code>`}</li>`;
}

function unusedSection(unused: Suppression[]): Markup {
  return html`<section><h2>Unused suppressions</h2><ul>${unused.map(({ file, line, text }) => html`<li><code>${file}:${line}: ${text}</code></li>`)}</ul></section>`;
}

export function page(title: string, body: Markup): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>lard: ${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>lard: ${title}</h1>
${body}
</body>
</html>
`.source;
}

export function reportBody(report: Report): Markup {
  const { findings } = report;
  const unused = unusedIn(report);
  return html`${findings.length > 1 ? html`<nav><ol>${findings.map(contentsEntry)}</ol></nav>` : undefined}
${findings.map(findingSection)}${unused.length > 0 ? unusedSection(unused) : undefined}`;
}

export const formatHtml = (report: Report): string => page(countFindings(report), reportBody(report));
