// A trace has only the write of `count++`, and in some loops of `count += 1`, which is enough for races. A model that
// needs the read asks the source.
import type { Location } from "../../runtime/report/finding.js";
import type { Names } from "../execution/names.js";
import { type Origin, siteOf } from "../execution/origin.js";

const PREFIX = /(\+\+|--)[\s(]*$/;
const SUFFIX = /^[\s)!]*(\+\+|--|([-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)=)/;

function isUpdate({ code = "", column, endColumn }: Location): boolean {
  return PREFIX.test(code.slice(0, column - 1)) || (endColumn !== undefined && SUFFIX.test(code.slice(endColumn - 1)));
}

export class Updates {
  private readonly bySite: (boolean | undefined)[] = [];

  constructor(private readonly names: Names) {}

  /** Whether a write reads its place first. */
  has(origin: Origin): boolean {
    const site = siteOf(origin);
    return (this.bySite[site] ??= this.names.framesAt(site).slice(0, 1).some(isUpdate));
  }
}
