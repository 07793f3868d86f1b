// Follows causes through promises, timers and I/O, in the program's code and in any other. No hook adds a job, so the order
// of microtasks stays as it is.
import { type Activity, type CauseTracker, Segment, join, present } from "../async/causes.js";
import { replaceMethod } from "../intercept/replace.js";

/** What is known of a promise or of a resource such as a timer. */
class Link {
  /** The segment that made it, or for a resource the one that ran its last callback. */
  cause = present.segment;
  settledBy: Segment | undefined = undefined;
  /** The promise whose reaction settles this one, until that has run. */
  parent: Link | undefined = undefined;
  wasParentSettled = false;
  /** For the result of `Promise.all`. */
  inputs: Link[] | undefined = undefined;
}

/** Returning an object from a base class makes a subclass add its private fields to that object. */
const Host = function (object: object): object {
  return object;
} as unknown as new (object: object) => object;

/** No reflection shows a private field. */
class Linked extends Host {
  #link = new Link();

  static find(object: object): Link | undefined {
    return #link in object ? object.#link : undefined;
  }

  /** For one that may be older than the hooks. */
  static of(object: object): Link {
    return #link in object ? object.#link : new Linked(object).#link;
  }

  static start(object: object): Link {
    return #link in object ? (object.#link = new Link()) : new Linked(object).#link;
  }
}

let sources = 0;
/** How many callbacks are under way, one inside another. */
let depth = 0;
/** While `Promise.all` runs, the promises that it subscribes to. */
let subscribed: Link[] | undefined;

function followPromises(activity: Activity): void {
  process.getBuiltinModule("node:v8").promiseHooks.createHook({
    init(promise, parent: object | undefined) {
      const link = Linked.start(promise);
      if (parent === undefined) return;
      link.parent = Linked.of(parent);
      link.wasParentSettled = link.parent.settledBy !== undefined;
      subscribed?.push(link.parent);
    },
    settled(promise) {
      const link = Linked.of(promise);
      link.settledBy = present.segment;
      if (link.inputs === undefined) return;
      link.settledBy = new Segment(link.inputs.reduce((node, { settledBy }) => join(node, settledBy?.node ?? 0), present.segment.node), present.segment.source);
      link.inputs = undefined;
    },
    before(promise) {
      const link = Linked.find(promise);
      // A promise that has been resolved with another runs a second job, to follow that one.
      const waker = link?.settledBy ?? link?.parent?.settledBy;
      const source = waker === undefined || (link!.wasParentSettled && link!.settledBy === undefined) ? ++sources : waker.source;
      present.segment = new Segment(join(link?.cause.node ?? 0, waker?.node ?? 0), source);
      if (link !== undefined) link.parent = undefined;
      depth = 1;
    },
    after() {
      depth = 0;
      activity.reset();
    },
  });
}

/** They wait for all their inputs, though only the last settles them. */
function followCombinators(): void {
  for (const name of ["all", "allSettled"]) {
    replaceMethod(Promise, name, (native) => ({
      combine(this: unknown, ...args: unknown[]): unknown {
        const outer = subscribed;
        const inputs = (subscribed = []);
        try {
          const result = Reflect.apply(native, this, args) as object;
          const link = Linked.find(result);
          if (link !== undefined && link.settledBy === undefined) link.inputs = inputs;
          return result;
        } finally {
          subscribed = outer;
        }
      },
    }).combine);
  }
}

function followResources(activity: Activity): void {
  const { createHook, executionAsyncResource } = process.getBuiltinModule("node:async_hooks");
  const { isPromise } = process.getBuiltinModule("node:util").types;
  const nested: boolean[] = [];
  const hook = createHook({
    init(_, type, __, resource) {
      if (type !== "PROMISE") Linked.start(resource);
    },
    before() {
      const resource = executionAsyncResource();
      const isOurs = !isPromise(resource);
      nested.push(isOurs);
      if (!isOurs) return;
      const link = Linked.of(resource);
      if (depth++ > 0 || activity.isInTask()) present.segment.node = join(present.segment.node, link.cause.node);
      else present.segment = new Segment(link.cause.node, ++sources);
      link.cause = present.segment;
    },
    after() {
      if (nested.pop() === true && depth > 0) depth--;
    },
  });
  withoutPromiseIds(() => hook.enable());
}

/** An async hook makes Node put ids on every promise, which `console.log` would show. Ours has no use for them. */
function withoutPromiseIds(enable: () => void): void {
  const { promiseHooks } = process.getBuiltinModule("node:v8");
  const { createHook } = promiseHooks;
  const hasOtherHooks = Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
  try {
    if (!hasOtherHooks) promiseHooks.createHook = () => () => undefined;
    enable();
  } finally {
    promiseHooks.createHook = createHook;
  }
}

export function trackCauses(activity: Activity): CauseTracker {
  followResources(activity);
  followPromises(activity);
  followCombinators();
  return { isCoarse: false };
}
