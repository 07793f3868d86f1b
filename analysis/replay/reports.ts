// A replay that prints the reports that a live run would, less their stacks.
import type { BackendDefinition } from "../../runtime/backends/backend.js";
import { nodePlatform } from "../../runtime/node/platform.js";
import type { Platform } from "../../runtime/platform.js";
import { ReportedRaces } from "../../runtime/report/reported.js";
import { Reporter } from "../../runtime/report/reporter.js";
import type { EventStream } from "../trace/stream.js";
import type { Configuration } from "./configurations.js";
import { Replay, type ReplayOutcome } from "./replay.js";
import { RecordedSites } from "./sites.js";

/** Some configurations heed untracked messages, which a survey does not count. */
const KEEP_EVERY_MESSAGE = { countOf: (): number => Infinity };

export function replay(events: EventStream, backend: BackendDefinition, configuration: Configuration, print: (report: string) => void): ReplayOutcome {
  const { definitions } = events;
  const driver = new Replay(definitions, backend, configuration, KEEP_EVERY_MESSAGE, (race, refuses) => {
    const name = definitions.subjects.get(race.own.site);
    reporter.handle(name === undefined ? race : { ...race, subject: { describe: () => ({ name, allocatedAt: 0 }) } }, refuses ? "throw" : "continue");
  });
  const { heap, threads } = driver;
  const platform: Platform = { ...nodePlatform, print, superviseRun: () => undefined };
  const reporter = new Reporter(new ReportedRaces(heap, ReportedRaces.create(heap), platform), threads, new RecordedSites(definitions, heap, platform), platform);
  while (events.next()) driver.apply(events.event);
  return driver.outcome;
}
