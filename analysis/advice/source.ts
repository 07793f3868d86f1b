// What advice calls a lock, a barrier or a piece of data.
import type { Location } from "../../runtime/report/finding.js";
import type { Execution } from "../execution/index.js";
import type { Address } from "../execution/listener.js";
import { type Origin, siteOf } from "../execution/origin.js";

/** The line that takes a lock or comes to a barrier. */
export interface Line {
  location: Location;
  /** The functions through which it does so, if those are the program's own. Innermost first. */
  through: Location[];
}

export interface Data {
  /** Such as `Account.balance` or `counts` or `state[HEAD]`. */
  name: string;
  location: Location | undefined;
  /** The class, for a field of a shared object. */
  owner?: string;
  /** Absent for a shared object, whose place in the heap means nothing to the program. */
  buffer?: { number: number; start: number; end: number; byteLength: number; createdAt: Location | undefined };
}

const CONSTANT = String.raw`\s*(\d+|[A-Z][\w.]*)\s*`;
const CONSTANT_INDEX = new RegExp(String.raw`^Atomics\.\w+\([^,]+,${CONSTANT}[,)]|\[${CONSTANT}\]$`);

/** What people call a function that only synchronizes. */
const PRIMITIVE_NAME = /(?<!b|c)lock|mutex|acquire|critical|barrier|sync|arrive|wait|rendezvous/i;

const placeKey = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;
const functionKey = ({ file, within }: Location): string => `${file} ${within}`;

/** A constant index is how a buffer has fields, so it is part of the name. */
function nameAt({ subject, code = "", column, endColumn }: Location): string | undefined {
  const [, argument, index = argument] = CONSTANT_INDEX.exec(code.slice(column - 1, endColumn && endColumn - 1)) ?? [];
  return subject && index && !subject.endsWith("]") ? `${subject}[${index}]` : subject;
}

export class Source {
  /** By the place of an atomic, all the stacks that the recorder noted for it. */
  private readonly stacks = new Map<string, Location[][]>();
  private readonly functionsWithData = new Set<string>();

  constructor(private readonly execution: Execution) {
    for (const frames of execution.survey.definitions.sites) {
      if (frames === undefined || frames.length < 2) continue;
      this.stacks.set(placeKey(frames[0]), [...(this.stacks.get(placeKey(frames[0])) ?? []), frames]);
    }
  }

  /** The site reads or writes plain data, so its function is more than a lock or a barrier. */
  noteData(site: number): void {
    const [location] = this.framesAt(site);
    if (location) this.functionsWithData.add(functionKey(location));
  }

  /** The recorder noted callers for this place, but not this time. */
  lacksCallers(site: number): boolean {
    const frames = this.framesAt(site);
    return frames.length === 1 && this.stacks.has(placeKey(frames[0]));
  }

  /** The same for all the callers of one atomic. */
  innermostAt(site: number): string {
    return this.framesAt(site).slice(0, 1).map(placeKey).join();
  }

  inSameFunction(site: number, other: number): boolean {
    const [a, b] = [site, other].map((each) => this.framesAt(each).slice(0, 1).map(functionKey).join());
    return a === b;
  }

  /** The same for two sites that advice does not tell apart. */
  keyOf(site: number): string {
    return this.namedFrames(site).slice(-1).map(placeKey).join();
  }

  lineAt(site: number): Line {
    const named = this.execution.names.framesAt(site);
    const frames = this.namedFrames(site).map(({ code }, depth) => ({ ...named[depth], code: named[depth].code ?? code }));
    return { location: frames.pop() ?? { file: "[unknown]", line: 0, column: 0, within: "" }, through: frames };
  }

  dataAt(address: Address, size: number, origin: Origin): Data {
    const { names, survey } = this.execution;
    const location = names.framesAt(siteOf(origin)).at(0);
    const { element, memory: { bytes, createdAt } } = names.memoryAt(address, size, origin);
    if (bytes === undefined) return { name: (element === "SharedArray" && location?.subject) || element, location, owner: survey.definitions.subjects.has(siteOf(origin)) ? /^(.+?)\./.exec(element)?.[1] : undefined };
    const name = (location && nameAt(location)) || element;
    return { name, location, buffer: { number: survey.space.placeOf(address)!.region, start: bytes.start, end: bytes.end, byteLength: bytes.of, createdAt: createdAt.at(0) } };
  }

  /** Makes the data's range of bytes take in these too, if they are in its buffer. */
  widen({ buffer }: Data, address: Address, size: number): void {
    const place = buffer && this.execution.survey.space.placeOf(address);
    if (buffer === undefined || place?.region !== buffer.number) return;
    buffer.start = Math.min(buffer.start, place.offset);
    buffer.end = Math.max(buffer.end, place.offset + size);
  }

  private framesAt(site: number): Location[] {
    return this.execution.survey.definitions.framesAt(site);
  }

  /** Goes out of each function that merely synchronizes: it touches no data, and is named so or has several callers. */
  private namedFrames(site: number): Location[] {
    const frames = this.framesAt(site);
    if (frames.length < 2) return frames;
    const stacks = this.stacks.get(placeKey(frames[0]))!;
    const differAt = (depth: number): boolean => new Set(stacks.map((stack) => stack[depth] && placeKey(stack[depth]))).size > 1;
    const isMere = (depth: number): boolean => {
      const { within } = frames[depth];
      if (this.functionsWithData.has(functionKey(frames[depth]))) return /barrier/i.test(within);
      return PRIMITIVE_NAME.test(within) || (!differAt(depth) && differAt(depth + 1));
    };
    let depth = 0;
    while (depth + 1 < frames.length && isMere(depth)) depth++;
    return frames.slice(0, depth + 1);
  }
}
