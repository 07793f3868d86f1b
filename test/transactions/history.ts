// Checks a simulation from the outside. It sees only the workload and the order in which things took effect.
import { expect } from "vitest";
import { Op, simulate } from "../../analysis/transactions/index.js";

/** Runs the plan, and checks what must hold of every run. Returns the figures, and the ops that stood, in order of effect. */
export function observe(workload, plan) {
  const steps = [];
  const open = new Map();
  const ended = [];
  const arrived = workload.episodes.map(() => 0);
  const lastBarrier = [];
  const faults = [];
  let irrevocable;
  const end = (thread, isAborted) => {
    const attempt = Object.assign(open.get(thread), { isAborted });
    open.delete(thread);
    ended.push(attempt);
    return attempt;
  };
  const figures = simulate(workload, plan, {
    perform(thread, at) {
      const { ops, operands } = workload.programs[thread];
      if (ops[at] === Op.Barrier) arrived[(lastBarrier[thread] = operands[at])]++;
      if (steps.push({ thread, at, attempt: open.get(thread) }) > 1e6) throw new Error("the run does not end");
    },
    begin: (thread, isSpeculative) => void open.set(thread, { thread, isSpeculative }),
    becomeIrrevocable(thread) {
      if (irrevocable !== undefined) faults.push("two are irrevocable");
      irrevocable = thread;
    },
    commit(thread) {
      const episode = lastBarrier[thread];
      if (end(thread, false).isSpeculative && arrived[episode] < workload.episodes[episode].parties) faults.push("speculation commits before the last arrival");
      if (irrevocable === thread) irrevocable = undefined;
      else if (irrevocable !== undefined && plan.scheme === "lazy-irrevocable") faults.push("a commit overtakes the irrevocable transaction");
    },
    abort(thread) {
      end(thread, true);
      if (irrevocable === thread) faults.push("an irrevocable transaction aborts");
    },
  });
  const history = steps.filter(({ attempt }) => !attempt?.isAborted);
  const done = workload.programs.map(() => []);
  for (const { thread, at } of history) done[thread].push(at);
  const due = workload.programs.map(({ ops }) => [...ops.keys()].filter((at) => ops[at] <= Op.Write || ops[at] === Op.Barrier));
  if (open.size > 0 || JSON.stringify(done) !== JSON.stringify(due)) faults.push("not every op is done once, in order");
  expect(faults).toEqual([]);
  return { ...figures, history, ended };
}

/**
 * Whether the history is the same as one in which each unit runs alone, threads keep their order, and barriers hold. `unitOf`
 * gives the unit of an access, and only the lines that `counts` accepts are looked at.
 */
export function isSerializable({ programs }, history, unitOf, counts = (_line) => true) {
  const later = new Map();
  const order = (first, second) => first !== undefined && first !== second && later.set(first, (later.get(first) ?? new Set()).add(second));
  const latest = [];
  const lines = new Map();
  for (const step of history) {
    const { ops, operands } = programs[step.thread];
    const unit = ops[step.at] === Op.Barrier ? `episode ${operands[step.at]}` : unitOf(step);
    order(latest[step.thread], unit);
    latest[step.thread] = unit;
    const line = operands[step.at] >> 6;
    if (ops[step.at] === Op.Barrier || !counts(line)) continue;
    const { writer, readers } = lines.get(line) ?? { readers: [] };
    order(writer, unit);
    if (ops[step.at] === Op.Write) for (const reader of readers) order(reader, unit);
    lines.set(line, ops[step.at] === Op.Write ? { writer: unit, readers: [] } : { writer, readers: [...readers, unit] });
  }
  const isOnPath = new Map();
  const reachesCycle = (unit) => {
    if (isOnPath.has(unit)) return isOnPath.get(unit);
    isOnPath.set(unit, true);
    if ([...(later.get(unit) ?? [])].some(reachesCycle)) return true;
    isOnPath.set(unit, false);
    return false;
  };
  return ![...later.keys()].some(reachesCycle);
}
