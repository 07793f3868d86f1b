// `a[i]++` is checked as one write, which is enough for races, so only the source shows that it also reads.
import type { Location } from "../../../runtime/report/finding.js";
import type { Names } from "../../execution/names.js";
import { type Origin, siteOf } from "../../execution/origin.js";

function isStepped(location: Location | undefined): boolean {
  if (location?.code === undefined) return false;
  const { code, column, endColumn } = location;
  return /(\+\+|--)[\s(]*$/.test(code.slice(0, column - 1)) || (endColumn !== undefined && /^[\s)!]*(\+\+|--)/.test(code.slice(endColumn - 1)));
}

export class Increments {
  private readonly bySite: (boolean | undefined)[] = [];

  constructor(private readonly names: Names) {}

  /** Whether a write is that of `++` or `--`. */
  has(origin: Origin): boolean {
    const site = siteOf(origin);
    return (this.bySite[site] ??= isStepped(this.names.framesAt(site).at(0)));
  }
}
