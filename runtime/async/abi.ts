// What code that is rewritten for `--async` may call. Each call comes after the access that it tells of, and is handed the
// values, so that no code of the program runs twice.
import type { Site } from "../abi.js";

/** How a value came from watched places. Rewritten code only hands it on. */
export type Origin = object | undefined;

/** Flags for an access. */
export const enum Use {
  Plain = 0,
  /** The value decides a branch. */
  Test = 1,
  /** Its `Origin` is wanted. */
  Traced = 2,
  /** The value is not given, as for the left side of `+=`. */
  Blind = 4,
  /** What is written is a literal. */
  Literal = 8,
  /** What is written comes from what was just read, as in `++`. */
  Relative = 16,
  /** The value is called or has a member read, which is no test of it even inside one. */
  Followed = 32,
  /** The key is not in the text. */
  Computed = 64,
  /** The access is in the task's own text, and not in a helper's. */
  Own = 128,
  /** A helper reads it, and nothing that the helper returns depends on it. */
  Spent = 256,
  /** The value is a handle that is being closed or cancelled. */
  Disposed = 512,
  /** The store is under a test of its own, with no suspension between them. */
  Prompted = 1024,
  /** It decides whether its function throws, so all that the callers do next depends on it. */
  Guards = 2048,
  /** A helper or a callback chooses by it, as in `find((link) => !link.busy)`. */
  Selects = 4096,
  /** It is tested only to give it a number as its default. */
  Defaulted = 8192,
  /** The file stores `{}` to this name, so the value may be a record that collects entries. On a store, this is that store. */
  Collects = 16384,
  /** It is the size of a collection that is being gone through. */
  Scanned = 32768,
  /** The value goes straight into a variable. */
  Aliased = 65536,
  /** The value is on its way to or from a place where the file puts it aside, as in `saved = count` and `count = saved`. */
  RoundTrip = 131072,
  /** It is read by an object spread, along with every other property. */
  Copied = 262144,
  /** It would be `Spent`, but it is all that a buffer holds, which the task may then empty. */
  HandedOn = 524288,
  /** It would be `Spent`, but for its `RoundTrip`. */
  OnlyKept = 1048576,
}

/** A set of a task's statements is a mask. Statements that share a bit only keep a finding that would be dropped. */
const STATEMENT_BITS = 28;
export const bitOf = (statement: Site): number => 1 << statement % STATEMENT_BITS;
export const ALL_STATEMENTS = (1 << STATEMENT_BITS) - 1;
/** Beside the mask of a statement that is in a `catch` block. */
export const IN_HANDLER = 1 << STATEMENT_BITS;
/** Beside that of one which stores the outcome of a promise that its function shares between callers. */
export const AFTER_JOIN = IN_HANDLER << 1;

/** Flags for a branch: on which outcomes the code after its statement still relies on it. */
export const enum Reach {
  Branch = 0,
  AfterIfTrue = 1,
  AfterIfFalse = 2,
  /** The other way leaves, so that the code after is this way's branch. */
  Exits = 4,
  /** The other way throws, so that callers rely on it too. */
  Throws = 8,
  /** It is a `switch`, whose outcome is the value itself. */
  ByValue = 16,
  /** It decides whether a loop that does some work goes on. */
  EndsLoop = 32,
  /** It is in a loop that never suspends, and its other way leaves the function. So each turn's outcome holds after the loop. */
  Validates = 64,
}

export const UNARY_OPERATORS = ["!", "-", "+", "typeof"] as const;
export const BINARY_OPERATORS = ["===", "!==", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "&", "&&", "||", "??", "?."] as const;
export type UnaryOperator = (typeof UNARY_OPERATORS)[number];
export type BinaryOperator = (typeof BINARY_OPERATORS)[number];

/** Methods of arrays, maps and sets that look up their first argument. */
export const LOOKUPS = ["get", "has", "includes", "indexOf"];
/** Those that change an entry or the size. */
export const MUTATORS = ["set", "add", "delete", "clear", "push", "pop", "shift", "unshift", "splice"];
/** Those that search with a callback. */
export const FINDERS = ["find", "findIndex", "some"];
/** Those that read it all. */
export const SCANS = ["slice", "concat", "map", "filter", "forEach", "reduce", "join", "keys", "values", "entries", "every", ...FINDERS];

/** One call of an async function, or the top level of a module that awaits. */
export interface TaskHooks {
  /** A statement begins. `inputs` has those whose values it depends on, and itself only if a loop can carry its value round. */
  at(statement: Site, inputs: number): void;
  /** The task will wait for the async functions that it calls from now until it suspends or ends. */
  expect(isForTest: boolean): void;
  suspend(site: Site): void;
  /** It does no harm to call this on a task that is running. Returns the origin of `value`, if a task returned it. */
  resume(value?: unknown): Origin;
  /** A callback begins that the `await` at `site` waits for. Returns the task if it now runs, and the callback must then suspend it. */
  enter(site: Site, value: unknown): TaskHooks | undefined;
  /** The task is about to return a value. */
  give(value: unknown, origin: Origin): void;
  end(): void;
  /** The statement of this branch has completed. */
  leave(site: Site): void;
  /** So has a loop, which holds the sites from `first` to `last`. */
  leaveLoop(first: Site, last: Site): void;
}

/** A variable is a property of an object that stands for its scope. */
export interface TaskWatcher {
  /** The names of the properties that a file stores to. */
  declare(names: string[]): void;
  begin(): TaskHooks;

  read(object: unknown, key: unknown, value: unknown, site: Site, use: Use): Origin;
  write(object: unknown, key: unknown, value: unknown, site: Site, use: Use): void;
  /** For `x++` and `x--`, whose value is the old one. */
  step(object: unknown, key: unknown, old: unknown, by: number, site: Site, use: Use): void;
  remove(object: unknown, key: unknown, site: Site, use: Use): void;
  /** For `Object.assign`. */
  assign(target: unknown, sources: unknown[], site: Site, use: Use): void;
  /** For an object spread. */
  copy(source: unknown, site: Site, use: Use): void;
  /** For `in` and `Object.hasOwn`. */
  probe(object: unknown, key: unknown, found: boolean, site: Site, use: Use): Origin;
  /** A method that arrays, maps or sets have. For iteration and spread, `values`. For a search, `argument` has the members that it compares. */
  invoke(object: unknown, method: string, argument: unknown, result: unknown, site: Site, use: Use): Origin;

  unary(operator: UnaryOperator, origin: Origin): Origin;
  binary(operator: BinaryOperator, left: Origin, leftValue: unknown, right: Origin, rightValue: unknown): Origin;
  /** For `instanceof` and `Array.isArray`. */
  classify(origin: Origin, value: unknown, result: unknown): Origin;
  /** A call or a getter is about to be run for a branch, so what it reads is tested. */
  beginTest(): void;
  endTest(): void;
  /** A function that is not async is about to return. */
  pass(value: unknown, origin: Origin): void;
  /** The origin of what the call that has just ended returned. */
  received(value: unknown): Origin;
  branch(origin: Origin, value: unknown, site: Site, reach: Reach): void;
}
