// What rewritten code may call. This is all that the transformer knows of the runtime.
import type { TaskWatcher } from "./async/abi.js";
import type { ConditionChecks } from "./conditions/abi.js";
import type { Hooks } from "./hooks.js";
import type { Sweep } from "./loop-plan.js";

/** The global that holds the `Instrumentation`. Rewritten code runs unchecked where it is absent. */
export const RUNTIME_GLOBAL = "$lard";

/** Rewritten files are stored, so the runtime refuses a unit of a version that it does not know. */
export const UNIT_VERSION = 1;

/**
 * A place in the source. In rewritten code it is a literal, `Unit.firstSite` plus an index, so that a function's text
 * depends on no name in its module. Negative sites are made at run time from the stack, and 0 means "not known yet".
 */
export type Site = number;

/** Literal sites are in `[1, SITE_LIMIT)`, which every engine holds as small integers. */
export const SITE_LIMIT = 2 ** 30;

/** A site in the original source. Lines count from 1 and columns from 0. */
export type SiteEntry = [
  source: number,
  line: number,
  column: number,
  endLine: number,
  endColumn: number,
  /** What the code calls the memory: `cells` for `this.#cells[slot]`. May be empty. */
  subject: string,
  /** The enclosing function, such as `Histogram.add`. Empty at the top level. */
  within: string,
];

/** A `lard-ignore` comment in the original source: the line that it is on, and the line whose races it suppresses. */
export type IgnoreEntry = [source: number, line: number, covers: number];

/** The mappings of a line that has no checks and follows another such line, as most do. */
export const NEXT_LINE = "AACA;";

/** The options that need more rewriting, in the order of their passes. */
export const WATCHES = ["ifConditions", "record", "async"] as const;
export type Watch = (typeof WATCHES)[number];

/** What a rewritten file tells the runtime about itself. */
export interface Unit {
  version: number;
  /** A hash of the file's name and text, so that files rewritten apart need no common counter. */
  firstSite: Site;
  siteCount: number;
  /** `SiteEntry[]` as JSON, parsed only for a report. */
  sites: string;
  /** The original files: absolute, relative to the rewritten file, or a name such as `[worker eval]`. */
  sources: string[];
  /** The text of `sources[0]`, when no file holds it. */
  text?: string;
  /** Source-map mappings from the rewritten text to `sources`, for stack frames. `(n)` stands for `NEXT_LINE` n times. */
  mappings: string;
  /** How many accesses got no check, by reason. Absent if none. */
  elided?: Record<string, number>;
  /** Absent if there are none. */
  ignores?: IgnoreEntry[];
  /** For a file that was built ahead of the run, the options that it was built for. */
  builtFor?: Watch[];
}

/** The checks for one typed array over shared memory. Each returns the key to use, having converted it at most once. */
export interface ElementChecks {
  read<Key>(key: Key, site: Site): Key;
  write<Key>(key: Key, site: Site): Key;
}

export interface Instrumentation {
  /** Registers a file before its code runs. `location` is its path or URL as stack traces give it. */
  unit(location: string, unit: Unit): void;

  /** Passes on the options of the tsconfig entry, before `unit`. */
  configure(options: Record<string, unknown>): void;

  /**
   * The checks for `value`, if it is a typed array over shared memory or a shared object. It runs no user code, never throws, and gives
   * the same answer for as long as the value lives, so a call may be hoisted anywhere.
   */
  view(value: unknown): ElementChecks | undefined;

  /**
   * `value` itself, unless `view` has checks for it: then a stand-in that checks each element as it is
   * read or written. For syntax that leaves no room for a check, such as patterns. It must not reach the program.
   */
  guard<Value>(value: Value, site: Site): Value;

  /**
   * Names the site of the built-in that runs next on `receiver`: a method of a view or shared buffer, or its iterator.
   * Does nothing unless the receiver is shared, or is a view and its first `argument` is shared. A built-in that is
   * given no site finds one on the stack, slowly.
   */
  at(receiver: unknown, site: Site, argument?: unknown): void;

  /** Checks the read that `new type(source)` is about to make, if that copies a typed array over shared memory. */
  copy(type: unknown, source: unknown, site: Site): void;

  /** What to give `target.apply` for its list of arguments: `guard(list)` if that is the built-in `apply`, else `list`. */
  list<List>(target: unknown, list: List, site: Site): List;

  /** For a method of `Array.prototype`, one that does the same and checks a shared receiver. It must only be called. */
  borrow<Method>(method: Method, site: Site): Method;

  /** Names the site of the `Atomics` call that runs next. */
  atomic(site: Site): void;

  /**
   * Names the site of the read, write or method call of the property `key` that runs next, in case its object is a
   * shared one. The key `new` is for a constructor call. An access that is given no site finds one on the stack.
   */
  field(site: Site, key: PropertyKey): void;

  /** False until the thread has shared memory. */
  readonly sharing: boolean;

  /**
   * Begins to check a loop's next iterations as one, if that pays. `plan` is a `LoopPlan` as JSON, and `waited` is
   * about how many iterations have run since the last refusal. It runs no user code.
   */
  sweep(plan: string, values: unknown[], waited: number): Sweep | undefined;

  /** Present with `--async`. */
  readonly tasks: TaskWatcher | undefined;

  /** Present with `--if-conditions` or `--record`. */
  readonly conditions: ConditionChecks | undefined;

  /** For the `lard` package, not for rewritten code. Nothing in a thread that is not checked. */
  hooks(): Hooks | undefined;
}
