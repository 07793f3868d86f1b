import type * as t from "@babel/types";
import { SITE_LIMIT, type Site, type SiteEntry } from "../../runtime/abi.js";
import type { Operation } from "../analyze/operations.js";
import { isCall, isClass, isField, isMember, staticKey, type Call } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import type { Source } from "../source.js";

/** FNV-1a. Not `node:crypto`, since the rewriter also runs in browsers. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

const MOST_SITES_PER_CHARACTER = 3;

/** Numbers the sites of one file and records what a report says about each. */
export class Sites {
  readonly first: Site;
  readonly entries: SiteEntry[] = [];

  /** `source` is the text of the pass that is adding sites. */
  constructor(public source: Source) {
    // Two threads of one run may rewrite a file with and without its fields.
    const { filename, nameFields, watches = [] } = source.options;
    this.first = 1 + (hashOf(filename + (nameFields ? "\u0001" : "\0") + watches.join() + source.text) % (SITE_LIMIT - 1 - MOST_SITES_PER_CHARACTER * source.text.length));
  }

  add({ path, subject }: Operation): Site {
    return this.addNamed(path, isCall(subject) ? loweredPrivateName(subject, functionName(path.owner)) : subjectName(subject));
  }

  /** `subject` is what a report calls the place. */
  addNamed(path: Path, subject: string): Site {
    const [start, end] = this.source.originalRange(path.node.start!, path.node.end!);
    const site = this.first + this.entries.length;
    this.entries.push([start.source, start.line, start.column, end.line, end.column, subject, functionName(path.owner)]);
    return site;
  }
}

/** `cells` for `this.#cells`, and `rows[y]` for `this.rows[y]`. */
function subjectName(node: t.Node): string {
  if (!isMember(node) || !node.computed) return nameOf(node);
  const { property } = node;
  const holder = nameOf(node.object);
  const key =
    property.type === "Identifier" ? property.name : property.type === "NumericLiteral" ? property.value : "…";
  return holder && `${holder}[${key}]`;
}

/** The name that an expression ends in, if any. */
function nameOf(node: t.Node): string {
  if (isMember(node)) return node.computed ? "" : nameOf(node.property);
  if (node.type === "PrivateName") return node.id.name;
  if (node.type === "ThisExpression" || node.type === "Super") return "this";
  return node.type === "Identifier" ? node.name : "";
}

/** For older targets, tsc turns `this.#cells` into `get(this, _Histogram_cells)` and Babel into `get(_cells, this)`. */
function loweredPrivateName({ callee, arguments: args }: Call, within: string): string {
  const helper = nameOf(callee.type === "SequenceExpression" ? callee.expressions.at(-1)! : callee);
  if (args.length < 2) return "";
  if (/^_classPrivateFieldGet\d*$/.test(helper)) return nameOf(args[0]).replace(/^_|\d+$/g, "");
  if (helper !== "__classPrivateFieldGet") return "";
  // A static field's holder comes last.
  const holder = nameOf(args.at(3) ?? args[1]);
  const prefix = `_${within.split(".")[0]}_`;
  return holder.startsWith(prefix) ? holder.slice(prefix.length) : holder.replace(/^_[^_]*_/, "");
}

function functionName(owner: Path): string {
  if (owner.node.type === "Program") return "";
  const member = isField(owner.parent.node) ? owner.parent : owner;
  const name = definedName(member) || "<anonymous>";
  const container = member.parent.parent;
  const className = member.parent.node.type === "ClassBody" && isClass(container.node) && definedName(container);
  return className ? `${className}.${name}` : name;
}

/** The name of a function, class or class member, or of what it is assigned to. */
function definedName({ node, parent: { node: outer } }: Path): string {
  if ("id" in node && node.id) return nameOf(node.id);
  if ("key" in node) return keyName(node);
  if (node.type === "StaticBlock") return "<static>";
  if (outer.type === "VariableDeclarator") return nameOf(outer.id);
  if (outer.type === "AssignmentExpression" || outer.type === "AssignmentPattern") return nameOf(outer.left);
  return outer.type === "ObjectProperty" ? keyName(outer) : "";
}

function keyName({ key, computed }: { key: t.Node; computed?: boolean }): string {
  return key.type === "PrivateName" ? `#${key.id.name}` : (staticKey(key, computed) ?? "");
}
