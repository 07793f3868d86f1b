// How often plain runs and seeded runs expose the programs of test/explore/lucky, and what seeds cost correct programs.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { LARD, near, printRow } from "./program.mjs";

const REPLAYS = 10;

const programsIn = (folder) => readdirSync(near(`../test/explore/${folder}`)).map((file) => file.replace(".mjs", ""));
const [LUCKY, CORRECT] = ["lucky", "correct"].map(programsIn);
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);
const share = (results) => `${results.filter(({ failed }) => failed).length}/${results.length}`;
const meanMs = (results) => (results.reduce((sum, { ms }) => sum + ms, 0) / results.length).toFixed(0);

function runOnce(program, seed) {
  const start = performance.now();
  const flags = seed === undefined ? [] : ["--seed", String(seed)];
  const { status } = spawnSync(process.execPath, [...LARD, ...flags, near(`../test/explore/${program}.mjs`)], { stdio: "ignore" });
  return { seed, failed: status !== 0, ms: performance.now() - start };
}

function compare(program, runs) {
  // This fills the cache.
  runOnce(program);
  return { plain: upTo(runs).map(() => runOnce(program)), seeded: upTo(runs).map((seed) => runOnce(program, seed)) };
}

export const EXPLORE_CASES = [...LUCKY, ...CORRECT];

/** Each program gets 16 plain runs and 16 seeds a round, which is one seed of every kind. */
export function printExplore(rounds, names) {
  const runs = 16 * rounds;
  printRow("explore: lucky", ["plain", "seeded", "first", "repeated"]);
  for (const name of LUCKY.filter((name) => names.includes(name))) {
    const { plain, seeded } = compare(`lucky/${name}`, runs);
    const first = seeded.find(({ failed }) => failed)?.seed;
    const replays = first === undefined ? [] : upTo(REPLAYS).map(() => runOnce(`lucky/${name}`, first));
    printRow(name, [share(plain), share(seeded), String(first ?? "none"), share(replays)]);
  }
  printRow("explore: correct", ["plain", "seeded", "plain ms", "seeded ms"]);
  for (const name of CORRECT.filter((name) => names.includes(name))) {
    const { plain, seeded } = compare(`correct/${name}`, runs);
    printRow(name, [share(plain), share(seeded), meanMs(plain), meanMs(seeded)]);
  }
}
