import { Markup } from "./markup.js";

/** The lanes share five rows: names, synchronizations before, the earlier access, synchronizations after it, the later access. */
export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2128; --soft: #59626e; --line: #c9d0d8;
  --race: #b3261e; --race-fill: #fdeceb; --sync: #1b5fb8; --sync-fill: #eaf2fd; }
@media (prefers-color-scheme: dark) {
  :root { --page: #101418; --card: #1a1f26; --ink: #e3e7ec; --soft: #9aa5b1; --line: #3d4652;
    --race: #ff9289; --race-fill: #42201f; --sync: #8cbcff; --sync-fill: #182c47; }
}
* { box-sizing: border-box; }
body { max-width: 60rem; margin: 0 auto; padding: 1rem; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--sync); }
h1 { font-size: 1.5rem; }
h2 { margin: 0 0 1rem; font-size: 1.1rem; }
h3 { margin: 1rem 0 .3rem; font-size: inherit; font-weight: normal; }
section { margin: 1rem 0; padding: 1rem; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
code, pre, .step span { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0; padding: .5rem .7rem; background: var(--page); border-radius: 6px; white-space: pre-wrap; tab-size: 4; }
pre i { margin-right: 1em; color: var(--soft); font-style: normal; user-select: none; }
mark { background: var(--race-fill); color: var(--race); border-bottom: 2px solid; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3rem 1rem; margin-bottom: 0; }
dt { color: var(--soft); }
dd { margin: 0; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .3rem .4rem; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; }
th:first-child { text-align: left; }
.bar { display: flex; width: 100%; min-width: 3.5rem; height: .8rem; }
.bar i, .key i { display: inline-block; min-height: .8rem; background: var(--soft); }
.key i { width: .8rem; margin: 0 .3rem 0 .8rem; }
i.good { background: var(--sync); }
i.bad { background: var(--race); }
i.faint { background: var(--line); }
.lanes { display: grid; grid-template: repeat(5, auto) / 1fr 6rem 1fr; row-gap: .6rem; margin: 1.5rem 0; }
.lane { display: grid; grid-row: 1 / -1; grid-template-rows: subgrid; margin: 0; padding: 0 0 .8rem; list-style: none; text-align: center;
  background: linear-gradient(var(--line), var(--line)) center / 2px 100% no-repeat; }
.thread { grid-row: 1; padding: .2rem; background: var(--card); border-bottom: 2px solid var(--line); font-weight: bold; }
.step { align-self: center; padding: .35rem .5rem; border: 1px solid; border-radius: 6px; }
.step > * { display: block; }
.step span, .step code { color: var(--ink); }
.sync { grid-row: 2; color: var(--sync); background: var(--sync-fill); }
.sync.unknown { border-style: dashed; }
.sync.after { grid-row: 4; }
.access { grid-row: 3; color: var(--race); background: var(--race-fill); }
.later .access { grid-row: 5; }
.simultaneous .access { grid-row: 3; }
.gap { grid-area: 3 / 2 / 6; display: grid; place-items: center; margin: 2.3rem 0; color: var(--race); font-size: 13px; text-align: center;
  background: linear-gradient(to top right, transparent calc(50% - 1px), var(--race) 50%, transparent calc(50% + 1px)); }
.simultaneous .gap { grid-row: 3; margin: 0; background: linear-gradient(var(--race), var(--race)) center / 100% 1px no-repeat; }
.gap span { padding: 0 .2rem; background: var(--card); overflow-wrap: normal; }
@media (max-width: 34rem) {
  body, section { padding: .6rem; }
  .lanes { grid-template-columns: 1fr 2.8rem 1fr; }
  .step { padding: .3rem .2rem; }
  .step span, .step code { font-size: 11px; }
}
`);
