// What the parts of the pass share.
import type * as t from "@babel/types";
import type { Site } from "../../runtime/abi.js";
import type { TaskHooks, TaskWatcher } from "../../runtime/async/abi.js";
import type { Binding } from "../analyze/scopes.js";
import { type Frame, type Path, frameOf } from "../analyze/tree.js";
import type { Context } from "../rewrite/context.js";
import { FRAME_POINT } from "../rewrite/edits.js";
import type { Sites } from "../rewrite/sites.js";
import { Buffers } from "./buffers.js";
import { Flows } from "./flow.js";
import { RoundTrips } from "./round-trips.js";
import { Survey } from "./survey.js";
import { Variables } from "./variables.js";

const LONGEST_NAME = 60;

type Argument = string | number | boolean;

export class Writer {
  readonly survey: Survey;
  readonly variables: Variables;
  readonly flows: Flows;
  readonly buffers: Buffers;
  readonly roundTrips: RoundTrips;
  /** For an expression whose origin is wanted, the variable in which to leave it. */
  readonly origins = new Map<t.Node, string>();
  /** For a variable that is tested, the one that holds its origin. */
  readonly shadows = new Map<Binding, string>();
  /** The names of the properties that the file stores to. */
  readonly storedNames = new Set<string>();
  /** For the body of a callback that is the rest of an `await`, that `await` and its site. */
  readonly continuations = new Map<t.Node, [suspension: Path, site: Site]>();
  /** The branches so far, in the order of the source. */
  readonly branches: [offset: number, site: Site][] = [];
  /** Edits that need the sites of what is inside their nodes. */
  readonly deferred: (() => void)[] = [];
  private readonly watchers = new Map<Frame, string>();
  private readonly tasks = new Map<t.Node, string>();

  constructor(readonly context: Context, private readonly sites: Sites) {
    this.survey = new Survey(context.analysis.paths, context.analysis.scopes);
    this.variables = new Variables(context, this.survey.bodies);
    this.flows = new Flows(context.analysis.paths, context.analysis.scopes);
    this.buffers = new Buffers(context.analysis.paths, context.analysis.scopes);
    this.roundTrips = new RoundTrips(context.analysis.paths, context.analysis.scopes, this.variables);
  }

  site(path: Path): Site {
    const { start, end } = path.node;
    const text = this.context.flatTextOf({ start, end: Math.min(end!, start! + LONGEST_NAME) }).replace(/\s+/g, " ");
    return this.sites.addNamed(path, end! - start! > LONGEST_NAME ? `${text}…` : text);
  }

  scratch(path: Path, node: t.Node = path.node): string {
    return this.context.temporaries.scratch(path, node);
  }

  /** A call of the watcher, which gives `undefined` where there is none. */
  call(path: Path, method: keyof TaskWatcher, ...args: Argument[]): string {
    const frame = frameOf(path);
    if (!this.watchers.has(frame)) {
      const { runtime, temporaries } = this.context;
      this.watchers.set(frame, temporaries.lasting(path, `typeof ${runtime}=="object"?${runtime}.tasks:void 0`));
    }
    return `${this.watchers.get(frame)}?.${FRAME_POINT}${method}(${args.join()})`;
  }

  isInTask({ owner }: Path): boolean {
    return this.survey.tasks.has(owner.node);
  }

  /** A call on the task that `path` is in. */
  callTask(path: Path, method: keyof TaskHooks, ...args: Argument[]): string {
    return `${this.taskOf(path)}?.${method}(${args.join()})`;
  }

  /** The variable that holds that task. */
  taskOf({ owner }: Path): string {
    if (!this.tasks.has(owner.node)) {
      const body = this.survey.bodies.get(owner.node) ?? owner;
      this.tasks.set(owner.node, this.context.temporaries.lasting(body, this.call(body, "begin")));
    }
    return this.tasks.get(owner.node)!;
  }

  /** `call`, leaving its result where the origin of `node` is wanted. */
  giving(node: t.Node, call: string): string {
    const origin = this.origins.get(node);
    return origin === undefined ? call : `${origin}=${call}`;
  }

  /** Asks for the origin of `node`, a part of `path`. Returns a variable, which the caller must clear unless `node` sets it. */
  trace(path: Path, node: t.Node): string {
    const origin = this.scratch(path);
    this.origins.set(node, origin);
    return origin;
  }

  /** Runs `effect` after the node of `path`, whose value stays what it was. */
  follow(path: Path, value: string, effect: string): void {
    this.context.capture(path.node, value, `,${effect},${value}`, path.node.start!);
  }
}
