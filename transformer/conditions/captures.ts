// Hands the runtime the operands of an expression as the program computes them. Each stays in place and runs once:
//
//   a[i] > n   becomes   ($c = capture(), $v = ($v = a[i], $c.read(0, $v, a, i), $v) > ($v = n, $c.constant(1, $v), $v), $c.test(…), $v)
import type * as t from "@babel/types";
import type { Site } from "../../runtime/abi.js";
import type { Branches, Plan } from "../../runtime/conditions/abi.js";
import type { Binding } from "../analyze/scopes.js";
import { type Frame, type Path, frameOf } from "../analyze/tree.js";
import { type Context, assignTo } from "../rewrite/context.js";
import { Layer } from "../rewrite/edits.js";
import { literal } from "../rewrite/literal.js";
import type { Sites } from "../rewrite/sites.js";
import { lastName } from "./outline.js";
import { type Shape, type Sources, leavesOf } from "./sources.js";

type Read = Extract<Shape, { kind: "read" }>;

/** A closure's text may be run where a companion does not exist. */
const exists = (companion: string): string => `typeof ${companion}=="object"`;

export class Captures {
  /** A value is held only while the runtime is told of it, so one variable serves a whole frame. */
  private readonly values = new Map<Frame, string>();
  private readonly companions = new Map<Binding, string>();
  private readonly readSites = new Map<Read, Site>();
  /** The variables whose assignments are still to be captured. */
  private readonly unassigned: Binding[] = [];

  constructor(private readonly context: Context, private readonly sites: Sites, private readonly sources: Sources) {}

  test(shape: Shape, branches: Branches, dependence: string): void {
    const site = this.sites.addNamed(shape.path, "");
    this.capture(shape, (capture, plan, value) => `${capture}&&(${dependence}=${capture}.test(${plan},${value},${branches},${site}))`);
    this.captureAssignments();
  }

  offer(shape: Shape): void {
    this.capture(shape, (capture, plan, value) => `${capture}&&${capture}.offer(${plan},${value})`);
    this.captureAssignments();
  }

  private captureAssignments(): void {
    for (let binding = this.unassigned.pop(); binding; binding = this.unassigned.pop()) {
      const companion = this.companions.get(binding)!;
      for (const shape of this.sources.assignmentsTo(binding)) {
        const guard = shape.path.owner === binding.owner ? "" : `${exists(companion)}&&`;
        this.capture(shape, (capture, plan, value) => `${capture}&&${guard}(${companion}=${capture}.assign(${plan},${value}))`);
      }
    }
  }

  private capture(shape: Shape, finish: (capture: string, plan: string, value: string) => string): void {
    const { edits, runtime, temporaries } = this.context;
    const { path } = shape;
    const capture = temporaries.lasting(path);
    const value = this.valueIn(path);
    const leaves = leavesOf(shape);
    const planOf = (part: Shape): Plan => (part.kind === "operation" ? [part.operator, ...part.operands.map(planOf)] : leaves.indexOf(part));
    const skipped = leaves.flatMap((leaf, operand) => this.callIfSkipped(leaf, operand, leaves[0]) ?? []).map((call) => `${capture}&&${capture}.${call},`);
    const begin = `${capture}=typeof ${runtime}=="object"&&${runtime}.conditions?.capture()`;
    edits.wrap(path.node, `(${begin},${value}=(`, `),${skipped.join("")}${finish(capture, literal(JSON.stringify(planOf(shape))), value)},${value})`);
    leaves.forEach((leaf, operand) => this.captureLeaf(leaf, operand, capture, value));
  }

  private captureLeaf(leaf: Shape, operand: number, capture: string, value: string): void {
    const tell = (method: string, ...rest: (string | Site)[]): void =>
      this.context.edits.wrap(leaf.path.node, `(${assignTo(value, leaf.path.node)}`, `),${capture}&&${capture}.${method}(${[operand, value, ...rest].join()}),${value})`);
    if (leaf.kind === "variable") {
      const companion = this.companionOf(leaf.binding);
      return tell("variable", leaf.path.owner === leaf.binding.owner ? companion : `${exists(companion)}?${companion}:null`);
    }
    if (leaf.kind !== "read") return tell(leaf.kind);
    const { path, object, key } = leaf;
    // A getter that `object[key]` runs could assign either name, but then the value is no element.
    const heldObject = this.hold(path, object, typeof key === "string" ? [] : [key]);
    tell("read", heldObject, typeof key === "string" ? literal(key) : this.hold(path, key, []), this.siteOf(leaf));
  }

  private hold(path: Path, node: t.Node, between: t.Node[]): string {
    const { context } = this;
    if (node.type === "NumericLiteral") return context.textOf(node);
    const repeated = context.repeatable(node, between);
    if (repeated) return repeated;
    const held = context.temporaries.lasting(path);
    context.capture(node, held);
    return held;
  }

  /** What tells the runtime of an operand that a short circuit may skip, if that can be done without running code or throwing. */
  private callIfSkipped(leaf: Shape, operand: number, first: Shape): string | undefined {
    if (!leaf.path.conditional || leaf === first) return undefined;
    const { context } = this;
    const { scopes } = context.analysis;
    const alwaysRead = first.kind === "read" ? scopes.bindingOf(first.object) : undefined;
    const textOf = (node: t.Node): string | undefined => {
      const binding = scopes.bindingOf(node);
      if (!binding) return node.type === "NumericLiteral" || node.type === "BigIntLiteral" ? context.textOf(node) : undefined;
      const isReadable = binding === alwaysRead || (binding.owner === leaf.path.owner && binding.readableFrom <= node.start!);
      return isReadable ? context.textOf(node) : this.sources.numberIn(binding)?.toString();
    };
    if (leaf.kind === "constant") {
      const value = textOf(leaf.path.node);
      return value && `skippedConstant(${operand},${value})`;
    }
    if (leaf.kind !== "read" || typeof leaf.key === "string") return undefined;
    const [array, index] = [textOf(leaf.object), textOf(leaf.key)];
    return array && index && `skippedRead(${operand},${array},${index},${this.siteOf(leaf)})`;
  }

  private siteOf(read: Read): Site {
    const { path, object, key } = read;
    const holder = object.type === "ThisExpression" ? "this" : (lastName(object) ?? "").replace("#", "");
    if (!this.readSites.has(read)) this.readSites.set(read, this.sites.addNamed(path, typeof key === "string" ? `${holder && `${holder}.`}${key}` : holder));
    return this.readSites.get(read)!;
  }

  /** The variable that holds the term of the program's variable. Declared beside it, it has the same lifetime. */
  private companionOf(binding: Binding): string {
    if (!this.companions.has(binding)) {
      const { node } = this.sources.declarationOf(binding);
      // The top-level names of all scripts are in one scope.
      const name = `${this.context.temporaries.unique()}_${this.sites.first.toString(36)}`;
      this.context.edits.wrap(node, `${node.kind === "var" ? "var" : "let"} ${name}=null;`, "", undefined, Layer.lookup);
      this.companions.set(binding, name);
      this.unassigned.push(binding);
    }
    return this.companions.get(binding)!;
  }

  private valueIn(path: Path): string {
    const frame = frameOf(path);
    if (!this.values.has(frame)) this.values.set(frame, this.context.temporaries.lasting(path));
    return this.values.get(frame)!;
  }
}
