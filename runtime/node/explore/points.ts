// The places at which one thread can be delayed, with names that are the same in every run and in every folder.
import { basename } from "node:path";
import type { Site } from "../../abi.js";
import { callerSite } from "../../intercept/call-site.js";
import { run } from "../../run.js";
import { hashText, mix } from "./dice.js";

/** After this many visits a point is in a hot loop, and only every visit that doubles the count may be delayed. */
const CLOSE_VISITS = 256;
/** Asking the stack takes microseconds, so later calls are told apart only by what they call. */
const STACK_LOOKS = 1000;

export class Point {
  visits = 0;
  /** The cell of the last visit, and how much the thread had done by then. If both are the same, it is polling. */
  cell: unknown = undefined;
  progress = -1;

  /** `key` is a hash of the seed, the thread and the place. */
  constructor(readonly key: number) {}

  /** Counts a visit, and returns whether it may be delayed. */
  visit(): boolean {
    const visits = ++this.visits;
    return visits <= CLOSE_VISITS || (visits & (visits - 1)) === 0;
  }
}

/** The points at which one operation is called. */
export class Points {
  private readonly bySite = new Map<Site, Point>();
  private stackLooks = 0;

  constructor(private readonly threadKey: number, private readonly operation: string) {}

  /** Site 0 stands for all the places that are not known. */
  at(site: Site): Point {
    let point = this.bySite.get(site);
    if (point === undefined) this.bySite.set(site, (point = new Point(mix(this.threadKey, hashText(this.nameOf(site))))));
    return point;
  }

  atCaller(): Point {
    return this.at(this.stackLooks++ < STACK_LOOKS ? callerSite() : 0);
  }

  /** A site's number depends on the whole path of its file. */
  private nameOf(site: Site): string {
    const [place] = site === 0 ? [] : run.sites.resolve(site);
    return place === undefined ? this.operation : `${this.operation} ${basename(place.file)}:${place.line}:${place.column}`;
  }
}
