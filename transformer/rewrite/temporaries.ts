import type * as t from "@babel/types";
import { frameOf, type Frame, type Path } from "../analyze/tree.js";
import { Layer, type Edits, type Span } from "./edits.js";

interface FrameVariables {
  names: string[];
  /** Those that are reused, as a stack, and the offset to which each of the lowest is taken. */
  scratch: string[];
  takenUntil: number[];
  /** Look-ups for the body of an arrow, which has no statement to put them before. */
  preamble: string;
}

/** Names and declares the variables of inserted code. Each belongs to one activation of one frame. */
export class Temporaries {
  private readonly frames = new Map<Frame, FrameVariables>();
  private count = 0;

  /** No name in the file starts with `prefix`. */
  constructor(private readonly prefix: string) {}

  /** A name that the caller declares. */
  unique(): string {
    return this.prefix + (this.count++).toString(36);
  }

  /** A variable that keeps its value for the whole activation. */
  lasting(path: Path, initial?: number | string): string {
    const name = this.unique();
    this.variablesOf(path).names.push(initial === undefined ? name : `${name}=${initial}`);
    return name;
  }

  /** A variable for use within `span`. Outer spans must ask before inner ones, and earlier before later. */
  scratch(path: Path, span: Span): string {
    const { scratch, takenUntil } = this.variablesOf(path);
    while (takenUntil.length > 0 && takenUntil.at(-1)! <= span.start!) takenUntil.pop();
    takenUntil.push(span.end!);
    return (scratch[takenUntil.length - 1] ??= this.lasting(path));
  }

  addToArrow(path: Path, statement: string): void {
    this.variablesOf(path).preamble += statement;
  }

  declare(edits: Edits): void {
    for (const [{ kind, root }, { names, preamble }] of this.frames) {
      const { node } = root;
      const list = names.join();
      if (kind === "statement") edits.wrap(node, `{let ${list};`, "}", undefined, Layer.frame);
      else if (kind === "expression") edits.wrap(node, `((${list})=>(`, "))()", undefined, Layer.frame);
      else if (kind === "arrow") {
        const body = { start: (node.extra?.parenStart as number | undefined) ?? node.start, end: root.parent.node.end };
        edits.wrap(body, `{${list && `var ${list};`}${preamble}return `, "}", undefined, Layer.frame);
      } else edits.insert((node as t.BlockStatement).body[0].start!, `;var ${list};`);
      if (kind === "expression") edits.closed.add(node.end!);
    }
  }

  private variablesOf(path: Path): FrameVariables {
    const frame = frameOf(path);
    let variables = this.frames.get(frame);
    if (!variables) this.frames.set(frame, (variables = { names: [], scratch: [], takenUntil: [], preamble: "" }));
    return variables;
  }
}
