// What the benchmarks share: running a program in a process of its own, and printing tables.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const near = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Node's arguments for `lard run`. */
export const LARD = [near("../dist/cli/main.js"), "run"];

/** The lines of JSON that a program of `programs/` prints. Unchecked, it is what a build with `checks: false` runs. */
export function runProgram(name, args, { checked }) {
  const command = [...(checked ? LARD : []), near(`programs/${name}.mjs`), ...args.map(String)];
  return execFileSync(process.execPath, command, { encoding: "utf8" }).trim().split("\n").map((line) => JSON.parse(line));
}

export async function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "lard-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `round` gives a plain time and a checked one. Returns the round with the median ratio. */
export function medianRound(rounds, round) {
  const results = Array.from({ length: rounds }, round).map(([plain, checked]) => ({ plain, checked, ratio: checked / plain }));
  return results.sort((a, b) => a.ratio - b.ratio)[rounds >> 1];
}

export const geometricMean = (ratios) => ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
export const printRow = (name, cells) => console.log(name.padEnd(30) + cells.map((cell) => cell.padStart(10)).join(""));
export const times = (ratio) => `${ratio.toFixed(1)}×`;
