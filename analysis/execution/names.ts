// From what a model knows back to the program's own terms.
import { nodePlatform } from "../../runtime/node/platform.js";
import { actionOf } from "../../runtime/report/describe.js";
import type { AccessDescription, Location, RaceFinding } from "../../runtime/report/finding.js";
import { lineOf } from "../../runtime/report/sites.js";
import { place } from "../../runtime/report/text.js";
import type { Address } from "./listener.js";
import { type Origin, kindOf, recordedThreadOf, siteOf } from "./origin.js";
import type { Survey } from "./survey.js";

/** An older trace lacks the text. It may come from anyone, so it can have only source files read. */
const codeAt = ({ code, file, line }: Location): string | undefined => code ?? (/\.[cm]?[jt]sx?$/.test(file) ? lineOf(nodePlatform.readFile(file), line) : undefined);

export class Names {
  constructor(private readonly surveyed: () => Survey, private readonly nameFile: (file: string) => string) {}

  private get survey(): Survey {
    return this.surveyed();
  }

  framesAt(site: number): Location[] {
    return this.survey.definitions.framesAt(site).map((frame, depth) => ({ ...frame, file: this.nameFile(frame.file), code: depth === 0 ? codeAt(frame) : undefined }));
  }

  /** Such as `main.ts:17:5`. */
  placeOf(origin: Origin): string {
    const [location] = this.framesAt(siteOf(origin));
    return location ? place(location, (file) => file) : "an unknown place";
  }

  /** Such as `worker 2`. */
  threadOf(origin: Origin): string {
    const thread = recordedThreadOf(origin);
    return thread === 0 ? "a thread" : this.survey.definitions.nameOfThread(thread);
  }

  accessOf(origin: Origin): AccessDescription {
    const startedAt = this.framesAt(this.survey.definitions.threads[recordedThreadOf(origin)]?.startedAt ?? 0).at(0);
    return { action: actionOf(kindOf(origin)), thread: { name: this.threadOf(origin), startedAt }, location: this.framesAt(siteOf(origin)).at(0) };
  }

  /** What the code at `origin` calls these bytes, and where they are. */
  memoryAt(address: Address, size: number, origin: Origin): Pick<RaceFinding, "element" | "memory"> {
    const { definitions, space } = this.survey;
    const site = siteOf(origin);
    const found = space.placeOf(address);
    const name = (found && definitions.variableAt(found.region, found.offset)) ?? definitions.subjects.get(site);
    if (name !== undefined || found === undefined) return { element: name ?? "shared memory", memory: { createdAt: [] } };
    const { byteLength, createdAt } = definitions.regions[found.region]!;
    return {
      element: definitions.framesAt(site).at(0)?.subject || "shared memory",
      memory: { bytes: { start: found.offset, end: Math.min(found.offset + size, byteLength), of: byteLength }, createdAt: this.framesAt(createdAt) },
    };
  }
}
