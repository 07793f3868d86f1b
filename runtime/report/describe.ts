// Builds a finding from what the detector knows of a race.
import { type AccessKind, type PastAccess, isAtomic, isWrite } from "../backends/access.js";
import type { Race } from "../lard.js";
import { type ThreadInfo, ThreadKind, type ThreadTable } from "../sync/threads.js";
import type { AccessDescription, Location, RaceFinding } from "./finding.js";
import type { Sites } from "./sites.js";

const KIND_NAMES = { [ThreadKind.Worker]: "worker", [ThreadKind.Logical]: "thread", [ThreadKind.Task]: "task" };

export const nameOfThread = ({ kind, number }: Pick<ThreadInfo, "kind" | "number">): string =>
  kind === ThreadKind.Main ? "the main thread" : `${KIND_NAMES[kind]} ${number}`;

export const actionOf = (kind: AccessKind): string => `${isAtomic(kind) ? "atomic " : ""}${isWrite(kind) ? "write" : "read"}`;

export function describeAccess({ slot, time, kind, site }: PastAccess, threads: ThreadTable, sites: Sites): AccessDescription {
  const holder = threads.holderOf(slot, time);
  const location = sites.resolve(site).at(0);
  return {
    action: actionOf(kind),
    thread: { name: nameOfThread(holder), startedAt: sites.resolve(holder.startedAt).at(0) },
    location: location && sites.withCode(location),
  };
}

function describeMemory({ region, subject }: Race, { start, end }: PastAccess, array: string | undefined, sites: Sites): Pick<RaceFinding, "element" | "memory"> {
  if (subject !== undefined && "describe" in subject) {
    const { name, allocatedAt } = subject.describe(start);
    return { element: name, memory: { createdAt: sites.resolve(allocatedAt) } };
  }
  const index = subject && `[${Math.floor((start - subject.byteOffset) / 2 ** subject.shift)}]`;
  return {
    element: array ? array + (index ?? "") : "shared memory",
    memory: { bytes: { start, end, of: region.byteLength }, createdAt: sites.resolve(region.createdAt) },
  };
}

/** The innermost frame is inside the check that was inserted, so the site knows its column better. */
function stackOf(site: Location | undefined, sites: Sites): Location[] {
  const stack = sites.currentStack(Math.max(Error.stackTraceLimit || 0, 10));
  if (site !== undefined && stack[0]?.file === site.file && stack[0].line === site.line) stack[0].column = site.column;
  return stack;
}

/** All of a finding that depends on the moment, and not only on the two sites. */
export function describeRace(
  race: Race,
  other: PastAccess,
  [access, earlier]: AccessDescription[],
  threads: ThreadTable,
  sites: Sites,
  wasmThreads: boolean,
): RaceFinding {
  return {
    kind: "race",
    access,
    earlier,
    ...describeMemory(race, other, access.location?.subject, sites),
    stack: stackOf(race.late ? undefined : access.location, sites),
    releasedSince: threads.hasReleasedSince(other.slot, other.time),
    simultaneous: race.late === true,
    wasmThreads,
  };
}
