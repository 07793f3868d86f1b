// Every detector model on real runs of the larger programs, whole and with one synchronization dropped from the source.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LARD, geometricMean, inScratchFolder, near, printRow } from "./program.mjs";

/** A program that has lost its lock may never end. Its trace is then read up to the kill. */
const LIMIT = { timeout: 120_000, killSignal: "SIGKILL" };
const MOST_TRACE_BYTES = 2 ** 26;

const unlocked = (lock, following = "") => [`${lock}.withLock(${following}`, `((work) => work())(${following}`];
const unawaited = (tasks) => [`await Promise.all([...${tasks}`, `void Promise.all([...${tasks}`];
const without = (text) => [text, ""];
const fixture = (name, drops) => ({ file: `${name}/${name}.mts`, command: [`${name}/clean.mts`], drops });
const kernel = (name, scale, drops) => ({ file: "kernels.mjs", command: ["kernels.mjs", name, String(scale)], drops });

const PROGRAMS = [
  fixture("bank", [unlocked("first.lock"), unlocked("second.lock"), unlocked("bank.office"), without(/^.* account\.lock\.(un)?lock\(\);$/gm), unawaited("tellers")]),
  fixture("indexer", [unlocked("bucket.lock"), unawaited("tasks")]),
  fixture("ray-tracer", [unawaited("bands")]),
  fixture("search", [unlocked("this.lock", "() => {\n      for"), unlocked("this.lock", "() => {\n      if"), unlocked("search.results")]),
  kernel("locked", 0.01, [without(/^.*Atomics\.\w+\(ctl, LOCK.*$/gm)]),
  kernel("ring", 0.005, [without("while (Atomics.load(ctl, HEAD) === m);"), without("while (m - Atomics.load(ctl, TAIL) >= 256);")]),
  kernel("sparse", 0.01, [[/(gather\(columns, t.*)\s*barrier\(ctl\);/, "$1"]]),
];

async function record(command, cwd) {
  const child = spawn(process.execPath, [...LARD, "--on-race", "continue", "--record", "run.trace", ...command], { cwd, stdio: "ignore", ...LIMIT });
  const watch = setInterval(() => statSync(join(cwd, "run.trace"), { throwIfNoEntry: false })?.size > MOST_TRACE_BYTES && child.kill("SIGKILL"), 100);
  await once(child, "exit");
  clearInterval(watch);
}

/** The rows of `--model all` for one run. */
function compare({ file, command }, drop) {
  return inScratchFolder(async (cwd) => {
    cpSync(near("../fixtures/programs"), cwd, { recursive: true });
    cpSync(near("kernels.mjs"), join(cwd, "kernels.mjs"));
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(near(".."), join(cwd, "node_modules/lard"), "junction");
    if (drop !== undefined) {
      const source = readFileSync(join(cwd, file), "utf8");
      if (source.replace(...drop) === source) throw new Error(`${file} has no ${drop[0]}`);
      writeFileSync(join(cwd, file), source.replace(...drop));
    }
    await record(command, cwd);
    const { stdout } = spawnSync(process.execPath, [LARD[0], "analyze", "run.trace", "--model", "all", "--format", "json"], { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
    return JSON.parse(stdout).models;
  });
}

const sum = (rows, count) => rows.reduce((total, row) => total + count(row), 0);

export async function printPlanted(rounds) {
  const [whole, planted] = [[], []];
  for (const program of PROGRAMS) {
    whole.push(await compare(program));
    for (const drop of program.drops) for (let round = 0; round < rounds; round++) planted.push(await compare(program, drop));
  }
  console.log(`${planted.length} runs with one of ${planted.length / rounds} synchronizations dropped, and ${whole.length} of whole programs`);
  printRow("model", ["runs hit", "found", "missed", "extra", "whole", "KiB", "cost"]);
  whole[0].forEach(({ model }, index) => {
    const [racy, clean] = [planted, whole].map((runs) => runs.map((models) => models[index]));
    const counts = [sum(racy, ({ found }) => Number(found > 0)), ...["found", "missed", "extra"].map((key) => sum(racy, (row) => row[key])), sum(clean, ({ findings }) => findings)];
    const costs = clean.flatMap(({ modelledCycles: cycles }) => (cycles ? cycles.total / cycles.baseline : []));
    const kibibytes = geometricMean(clean.map(({ metadataBytes }) => metadataBytes / 1024));
    printRow(model, [...counts.map(String), kibibytes.toFixed(1), costs.length > 0 ? `${geometricMean(costs).toFixed(2)}×` : "-"]);
  });
}
