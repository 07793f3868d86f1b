// What each thread spent its modelled time on, as a drawing.
import { type Markup, html } from "../../../runtime/report/formats/markup.js";
import { type Origin, recordedThreadOf } from "../../execution/origin.js";
import { counted } from "../../output/figures.js";
import { ACTIVITIES, Op, type Timeline } from "../../transactions/index.js";
import type { Advice } from "../index.js";

const MOST_THREADS = 16;
const HEIGHT = 100;

/** Neither drawing has speculation. */
const DRAWN = [
  { activity: "running", meaning: "running", colour: "#3d9a6b" },
  { activity: "holding", meaning: "in a critical section", colour: "var(--sync)" },
  { activity: "aborted", meaning: "work thrown away", colour: "var(--race)" },
  { activity: "waiting", meaning: "waiting", colour: "var(--line)" },
] as const;

/** Each slice is a column, in which the activities are stacked. */
function lane(cells: Float64Array, { slices, sliceCycles }: Timeline, cycles: number): Markup {
  const tops = new Array<number>(slices).fill(HEIGHT);
  const paths = DRAWN.map(({ activity, colour }) => {
    const columns = tops.map((bottom, slice) => {
      const height = Math.round((HEIGHT * cells[slice * ACTIVITIES.length + ACTIVITIES.indexOf(activity)]) / sliceCycles);
      tops[slice] -= height;
      return height === 0 ? "" : `M${slice} ${bottom}h1v-${height}h-1z`;
    });
    return html`<path style="fill:${colour}" d="${columns.join("")}"/>`;
  });
  return html`<svg viewBox="0 0 ${cycles / sliceCycles} ${HEIGHT}" preserveAspectRatio="none" shape-rendering="crispEdges" width="100%" height="26" aria-hidden="true">${paths}</svg>`;
}

export function timelineSection(advice: Advice): Markup {
  const { execution: { names }, workload: { programs }, timeline } = advice;
  const after = advice.timelineAfter();
  const cycles = Math.max(...[timeline, after ?? timeline].map(({ slices, sliceCycles }) => slices * sliceCycles), 1);
  const threads = programs.flatMap(({ ops, origins }, thread) => (ops.some((op) => op !== Op.Signal && op !== Op.Await) ? [{ thread, origins }] : []));
  const shown = threads.toSorted((a, b) => b.origins.length - a.origins.length).slice(0, MOST_THREADS).sort((a, b) => a.thread - b.thread);
  const nameOf = (origins: Float64Array): string => {
    const isKnown = (origin: Origin): boolean => recordedThreadOf(origin) !== 0;
    const [first = 0, last = 0] = [origins.find(isKnown), origins.findLast(isKnown)];
    return `${names.threadOf(first)}${recordedThreadOf(last) === recordedThreadOf(first) ? "" : " and later ones"}`;
  };
  const drawing = (title: string, drawn: Timeline): Markup =>
    html`<h3><b>${title}</b></h3><dl>${shown.map(({ thread, origins }) => html`<dt>${nameOf(origins)}</dt><dd>${lane(drawn.threads[thread], drawn, cycles)}</dd>`)}</dl>`;
  return html`<section><h2>Timeline, modelled</h2>
<div class="key">${DRAWN.map(({ meaning, colour }) => html`<i style="background:${colour}"></i>${meaning}`)}</div>
${drawing("As it is", timeline)}
${after && drawing("With the advice on locks and barriers, to the same scale", after)}
${threads.length > shown.length ? html`<p>${counted(threads.length - shown.length, "thread")} that did less ${threads.length - shown.length === 1 ? "is" : "are"} left out.</p>` : undefined}</section>`;
}
