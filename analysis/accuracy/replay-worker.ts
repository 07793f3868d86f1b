// Replays one trace under every configuration. As a worker, it leaves the main thread free to tend the running
// fixtures, and gives all its shadow memory back when it ends.
import { parentPort, workerData } from "node:worker_threads";
import type { Options } from "../../runtime/options.js";
import { backendFor } from "../../runtime/run.js";
import { CONFIGURATIONS, CONFIGURATION_NAMES, type ConfigurationName } from "../replay/configurations.js";
import type { ReplayOutcome } from "../replay/replay.js";
import { replay } from "../replay/reports.js";
import { withFile } from "../trace/chunks.js";
import { TraceReader } from "../trace/reader.js";
import { type Access, readRaces } from "./execute.js";

export interface ReplayOrder extends Pick<Options, "backend" | "machine"> {
  trace: string;
}

export type Replays = Record<ConfigurationName, ReplayOutcome & { races: Access[][]; warning: string | undefined }>;

const order = workerData as ReplayOrder;
const replays = CONFIGURATION_NAMES.map((name) =>
  withFile(order.trace, (source) => {
    const reader = new TraceReader(source);
    let reports = "";
    const outcome = replay(reader, backendFor(order), CONFIGURATIONS[name], (report) => (reports += report));
    return [name, { ...outcome, races: readRaces(reports), warning: reader.warning }];
  }));
parentPort!.postMessage(Object.fromEntries(replays));
