// The backends of a live run, replayed through the real LARD interface.
import type { PastAccess } from "../../runtime/backends/access.js";
import type { BackendDefinition } from "../../runtime/backends/backend.js";
import { fast } from "../../runtime/backends/fast/index.js";
import { MACHINE_PARAMETERS, type MachineConfig, defineRadish } from "../../runtime/backends/radish/index.js";
import { reference } from "../../runtime/backends/reference.js";
import { DataRaceError, mostRelevant } from "../../runtime/report/reporter.js";
import { Usage, totalOf } from "../../runtime/usage.js";
import type { Execution } from "../execution/index.js";
import { type Origin, originOf } from "../execution/origin.js";
import { CONFIGURATIONS } from "../replay/configurations.js";
import { Replay } from "../replay/replay.js";
import type { Findings, Model, Outcome } from "./model.js";

function replayOn(backend: BackendDefinition, execution: Execution, findings: Findings): Outcome {
  const refusal = new DataRaceError();
  const shadowBefore = totalOf(Usage.ShadowBytes);
  const finished = execution.follow(({ definitions, space }, receipts) => {
    const originOfPast = (access: PastAccess): Origin => originOf(access.site, replay.threadOf(access), access.kind);
    const replay: Replay = new Replay(definitions, backend, CONFIGURATIONS.lard, receipts, ({ region, own, others }, refuses) => {
      // As in a live run there is one finding for each byte, and here it is also told all the bytes of its site.
      const chosen = mostRelevant(others);
      for (const other of [...chosen, ...others.filter(({ site }) => chosen.some((each) => each.site === site))]) {
        space.forEachPart(other.start, other.end - other.start, (offset, size) =>
          findings.race(space.find(region.handle.number!, offset), size, originOfPast(other), originOfPast(own)));
      }
      if (refuses) throw refusal;
    });
    return replay;
  });
  const counters = finished.statistics();
  const lines = backend.describeStatistics?.(counters).map(({ label, value }) => [label, value]);
  return {
    statistics: { "racing accesses": finished.outcome.racingAccesses, ...(lines ? Object.fromEntries(lines) : counters) },
    metadataBytes: totalOf(Usage.ShadowBytes) - shadowBefore,
    cycles: "cycles" in counters ? { baseline: counters.baselineCycles, total: counters.cycles } : undefined,
  };
}

export const hb: Model<object> = {
  name: "hb",
  question: "Which accesses does happens-before leave unordered?",
  parameters: [],
  run: (execution, _, findings) => replayOn(reference, execution, findings),
};

export const fasttrack: Model<object> = {
  name: "fasttrack",
  question: "Which races does the default backend find, and by which of its paths?",
  parameters: [],
  run: (execution, _, findings) => replayOn(fast, execution, findings),
};

export const radish: Model<MachineConfig> = {
  name: "radish",
  question: "What would exact detection cost with clocks kept in the caches?",
  parameters: MACHINE_PARAMETERS,
  run: (execution, config, findings) => replayOn(defineRadish(config), execution, findings),
};
