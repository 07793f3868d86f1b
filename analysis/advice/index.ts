// Advice on a recorded run: which locks, barriers and layouts cost time for nothing.
import type { Execution } from "../execution/index.js";
import type { Timeline, Workload } from "../transactions/index.js";
import { type BarrierAdvice, adviseOnBarriers } from "./barriers/index.js";
import { Census } from "./census.js";
import { type FalseSharing, findFalseSharing } from "./false-sharing/index.js";
import { type LockAdvice, adviseOnLocks, needsPadding } from "./locks/index.js";
import { type Change, Model, type Setup } from "./model.js";

export type { Setup } from "./model.js";

const LEAST_SPEED_UP = 1.1;

export interface PaddingAdvice extends FalseSharing {
  kind: "false sharing";
  verdict: "pad";
  speedUp: number;
}

export type Item = LockAdvice | BarrierAdvice | PaddingAdvice;

export interface Advice {
  execution: Execution;
  setup: Setup;
  /** What to change, by modelled speed-up, and then what to leave, by modelled waiting. */
  items: Item[];
  workload: Workload;
  cycles: number;
  timeline: Timeline;
  /** With every lock split and every barrier removed that should be. Drawing it takes a run of the engine. */
  timelineAfter(): Timeline | undefined;
}

export const isAction = ({ verdict }: Item): boolean => verdict !== "leave";

const weightOf = (item: Item): number => (item.verdict === "leave" ? (item.waitShare ?? 0) - 1 : item.speedUp);

/** `onStep` hears what is being done. Throws `MachineError`. */
export function advise(execution: Execution, setup: Setup, onStep: (step: string) => void = () => {}): Advice {
  const step = <Result>(name: string, work: () => Result): Result => {
    onStep(name);
    return work();
  };
  const census = step("finding locks and barriers", () => new Census(execution));
  const sharing = step("looking for false sharing", () => findFalseSharing(census));
  let runs = 0;
  const model = step("preparing the model", () => new Model(census, setup, () => onStep(`running the model, ${++runs}`)));
  const locks = step("comparing critical sections", () => adviseOnLocks(census, model));
  const barriers = step("following conflicts across barriers", () => adviseOnBarriers(census, model));
  const paddings = sharing.map((found): PaddingAdvice => ({ kind: "false sharing", verdict: "pad", ...found, speedUp: model.speedUpWithout(found.transfers) }));
  const items = [...locks, ...paddings.filter(({ speedUp }) => speedUp >= LEAST_SPEED_UP), ...barriers].sort((a, b) => weightOf(b) - weightOf(a));

  const split = locks.filter(isAction);
  const change = {
    sideBySide: split.map(({ group }) => group),
    padded: split.filter(needsPadding).map(({ group }) => group),
    removed: barriers.filter(isAction).map(({ group }) => group),
  } satisfies Change;
  const { cycles, timeline } = model.baseline;
  const timelineAfter = (): Timeline | undefined => (split.length + change.removed.length > 0 ? model.run(change).timeline : undefined);
  return { execution, setup, items, workload: model.workload, cycles, timeline, timelineAfter };
}
