// A trace has only the write of `count++`, and in some loops of `count += 1`. The patterns need the read, so the source is asked.
import type { Location } from "../../../runtime/report/finding.js";

const PREFIX = /(\+\+|--)[\s(]*$/;
const SUFFIX = /^[\s)!]*(\+\+|--|([-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)=)/;

/** Whether the write of the expression at `location` reads it first. */
export function isUpdate({ code = "", column, endColumn }: Location): boolean {
  return PREFIX.test(code.slice(0, column - 1)) || (endColumn !== undefined && SUFFIX.test(code.slice(endColumn - 1)));
}
