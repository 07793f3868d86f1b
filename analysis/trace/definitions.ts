// What a trace has introduced so far, by the numbers that its events use.
import { nameOfThread } from "../../runtime/report/describe.js";
import type { Location } from "../../runtime/report/finding.js";
import type { ThreadKind } from "../../runtime/sync/threads.js";
import { EventKind, type RunDescription } from "../../runtime/trace/format.js";

type Fields = Record<string, unknown>;

const isText = (value: unknown): value is string => typeof value === "string";
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function isLocation(frame: Fields | null): boolean {
  if (!isText(frame?.file) || !isText(frame.within) || !isCount(frame.line) || !isCount(frame.column)) return false;
  return isText(frame.code ?? "") && isText(frame.subject ?? "") && isCount(frame.endColumn ?? 0);
}

function parse(text: string): Fields {
  try {
    return Object(JSON.parse(text)) as Fields;
  } catch {
    return {};
  }
}

export class Definitions {
  run: RunDescription | undefined;
  /** A site's place in the source and, for some, its callers. Site 0 is unknown. */
  readonly sites: (Location[] | undefined)[] = [[]];
  /** What the first access at a site reached, if that was a shared object: `Account.balance`. */
  readonly subjects = new Map<number, string>();
  readonly regions: ({ byteLength: number; createdAt: number } | undefined)[] = [];
  readonly threads: ({ kind: ThreadKind; number: number; startedAt: number } | undefined)[] = [];
  private readonly threadsByKind: number[] = [];

  /** Threads of each kind count from 1, as in the run's own reports. */
  addThread(thread: number, kind: ThreadKind, startedAt: number): void {
    this.threads[thread] = { kind, number: (this.threadsByKind[kind] = (this.threadsByKind[kind] ?? 0) + 1), startedAt };
  }

  framesAt(site: number): Location[] {
    return this.sites[site] ?? [];
  }

  nameOfThread(thread: number): string {
    return nameOfThread(this.threads[thread]!);
  }

  /** Only a format that has variables in place of bytes knows this. */
  variableAt(_region: number, _offset: number): string | undefined {
    return undefined;
  }

  /** Takes in an event that holds JSON, and says whether it was well formed. */
  add(kind: EventKind.Run | EventKind.Site | EventKind.Subject, text: string): boolean {
    const { site, frames, name, backend, collector, onRace } = parse(text);
    if (kind === EventKind.Run && isText(backend) && isText(collector) && isText(onRace)) this.run = { backend, collector, onRace };
    else if (kind === EventKind.Site && isCount(site) && Array.isArray(frames) && frames.every(isLocation)) this.sites[site] = frames;
    else if (kind === EventKind.Subject && isCount(site) && isText(name)) this.subjects.set(site, name);
    else return false;
    return true;
  }
}
