// CFM-TM (Orosa, "New Hardware Support for Transactional Memory and Parallel Debugging in Multicore Processors", chapter 3):
// a filter in front of LogTM-SE. Up to MNW written lines of each L1 set are pinned there and tracked exactly, so they need
// neither the log nor the write signature. A commit unpins them, and an abort invalidates them.
//
// Departures, beside those of logtm-se.ts:
// - The shared cache pins nothing, since the thesis gives it no limit. A pinned line that it evicts comes back for free.
// - A line is pinned by making it the latest used before every fill of its set, so it is still recent after the commit.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import { MachineError } from "../../../runtime/backends/machine/parameters.js";
import { LINE_BYTES } from "../../execution/address-space.js";
import type { SignaturePool } from "../../signatures/index.js";
import type { Attempts } from "../engine/attempts.js";
import type { Attempt } from "../engine/thread.js";
import { LOGTM_PARAMETERS, type LogTmConfig, LogTmSe } from "./logtm-se.js";
import type { SchemeDefinition } from "./scheme.js";

type CfmConfig = LogTmConfig & { mnw: number };

class CfmTm extends LogTmSe {
  /** By core, and by set. */
  private readonly pinned: Map<number, Line[]>[];
  private readonly sets: number;
  private readonly mnw: number;

  constructor(attempts: Attempts, config: CfmConfig, pool: SignaturePool) {
    super(attempts, config, pool);
    const { mnw, cores, l1Bytes, l1Ways } = config;
    if (mnw >= l1Ways) throw new MachineError(`machine parameter mnw must leave one of the ${l1Ways} ways of a set unpinned, not be ${mnw}`);
    this.mnw = mnw;
    this.sets = l1Bytes / LINE_BYTES / l1Ways;
    this.pinned = Array.from({ length: cores }, () => new Map<number, Line[]>());
    attempts.memory.beforeFill = (core, line) => this.protect(core, line);
  }

  override record(attempt: Attempt, line: Line, writes: boolean): void {
    const { core, thread } = attempt;
    const { memory } = this.attempts;
    const lines = this.pinned[core].get(line % this.sets) ?? [];
    if (!writes || lines.length === this.mnw) return super.record(attempt, line, writes);
    // The shared cache must have the old value, and know of the pin. A miss tells it on the way.
    if (!memory.leavesCore(core, line, true)) thread.time += memory.config.l3Cycles;
    this.pinned[core].set(line % this.sets, [...lines, line]);
  }

  override undo(attempt: Attempt): void {
    for (const lines of this.pinned[attempt.core].values()) for (const line of lines) this.attempts.memory.invalidate(attempt.core, line);
    this.pinned[attempt.core].clear();
    super.undo(attempt);
  }

  override end(attempt: Attempt): void {
    this.pinned[attempt.core].clear();
    super.end(attempt);
  }

  private protect(core: Core, incoming: Line): void {
    for (const line of this.pinned[core].get(incoming % this.sets) ?? []) {
      // The latest to be pinned may be the one that is on its way in.
      if (line !== incoming || !this.attempts.memory.leavesCore(core, line, false)) this.attempts.memory.hierarchy.access(core, line, DATA, true);
    }
  }
}

export const cfmTm: SchemeDefinition<CfmConfig> = {
  name: "cfm-tm",
  summary: "LogTM-SE behind a filter that keeps a few written lines of each set in the L1",
  parameters: [...LOGTM_PARAMETERS, { name: "mnw", default: 1, min: 0, max: 63, meaning: "Most lines pinned in a set; the thesis takes a quarter of the ways" }],
  create: (attempts, config, { pool }) => new CfmTm(attempts, config, pool),
};
