// The one table of run options, from which come the flags, the help, the tsconfig keys and `LARD_OPTIONS`.
import { MachineError } from "./backends/machine/parameters.js";
import { MACHINE_PARAMETERS, type MachineConfig, resolveMachine } from "./backends/radish/config.js";
import { MAX_HOSTS } from "./memory/lock.js";

export interface Options {
  backend: "fast" | "radish" | "reference";
  onRace: "throw" | "continue" | "exit";
  /** Seconds that a run may go on without progress after a race was thrown; 0 for no limit. */
  grace: number;
  stats: boolean;
  async: boolean;
  /** Patterns, with commas between them, of the packages that `async` watches too. */
  asyncInclude: string | undefined;
  ifConditions: boolean;
  deadlocks: "report" | "ignore";
  /** How many runs to try. */
  explore: number | undefined;
  seed: number | undefined;
  collector: "mark-sweep" | "semispace";
  /** In MiB. */
  heap: number;
  /** In MiB. */
  maxHeap: number;
  /** The file to which findings are added. */
  report: string | undefined;
  /** A file of `race:pattern` lines. */
  suppressions: string | undefined;
  /** Patterns, with commas between them, of the files that are not rewritten. */
  exclude: string | undefined;
  /** The file for a trace. */
  record: string | undefined;
  /** As `parseMachine` takes it. */
  machine: string | undefined;
  maxWorkers: number;
  /** In MiB. */
  maxBuffer: number;
  /** In MiB. */
  maxFile: number;
  /** Optimizations, with commas between them. */
  without: string | undefined;
}

export const OPTIMIZATIONS = ["elision", "hoisting", "privacy", "ownership", "covers", "ranges", "sheets"] as const;
export type Optimization = (typeof OPTIMIZATIONS)[number];

export type OptionKey = keyof Options;
export const OPTIONS_VARIABLE = "LARD_OPTIONS";

/** What to suggest where `explore` is refused. */
export const EXPLORING_COMMAND = "lard exec --explore N -- COMMAND";

/** Wrong use or bad input: printed as its message alone, with exit code 2. */
export class UsageError extends Error {}

export interface ValueType<Value> {
  /** What follows the flag in the help. A switch has none. */
  placeholder?: string;
  /** Ends the sentence "It takes …". */
  expected: string;
  choices?: readonly string[];
  /** What a flag's text would be in JSON. Text that means nothing stays text, for `accepts` to refuse. */
  fromText(text: string): unknown;
  accepts(value: unknown): value is Value;
  /** Looks inside a value that `accepts` let through. Throws `UsageError`. */
  validate?(value: Value): void;
}

function oneOf<const Choice extends string>(...choices: Choice[]): ValueType<Choice> {
  return {
    placeholder: choices.join("|"),
    expected: `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`,
    choices,
    fromText: (text) => text,
    accepts: (value): value is Choice => choices.includes(value as Choice),
  };
}

const SECONDS: ValueType<number> = {
  placeholder: "seconds",
  expected: "a number of seconds, 0 or more",
  fromText: (text) => (/^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : text),
  accepts: (value): value is number => Number.isFinite(value) && (value as number) >= 0,
};

function mebibytes(most: number): ValueType<number> {
  return {
    ...SECONDS,
    placeholder: "MiB",
    expected: `a number of MiB, from 0.01 to ${most}`,
    accepts: (value): value is number => typeof value === "number" && value >= 0.01 && value <= most,
  };
}

function count(most: number, least = 1): ValueType<number> {
  return {
    ...SECONDS,
    placeholder: "count",
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value): value is number => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  };
}

const SWITCH: ValueType<boolean> = {
  expected: "true or false",
  fromText: (text) => (text === "true" ? true : text === "false" ? false : text),
  accepts: (value) => typeof value === "boolean",
};

const FILE: ValueType<string> = {
  placeholder: "file",
  expected: "the name of a file",
  fromText: (text) => text,
  accepts: (value): value is string => typeof value === "string" && value !== "",
};

const PATTERNS: ValueType<string> = { ...FILE, placeholder: "pattern,...", expected: "a list such as node_modules/big,*.generated.js" };

const OPTIMIZATION_LIST: ValueType<string> = {
  ...FILE,
  placeholder: "name,...",
  expected: `a list out of ${OPTIMIZATIONS.join(", ")}`,
  validate(text) {
    const unknown = text.split(",").find((name) => !OPTIMIZATIONS.includes(name as Optimization));
    if (unknown !== undefined) throw new UsageError(`unknown optimization "${unknown}". ${suggest(unknown, OPTIMIZATIONS)}`);
  },
};

const MACHINE: ValueType<string> = {
  ...FILE,
  placeholder: "name=value,...",
  expected: "a list such as cores=4,l3=1M",
  validate: parseMachine,
};

export const OPTION_TABLE: { [Key in OptionKey]: { type: ValueType<Options[Key]>; default: Options[Key]; help: string } } = {
  backend: {
    type: oneOf("fast", "radish", "reference"),
    default: "fast",
    help: "The detector: FastTrack with ownership, simulated RADISH hardware, or plain vector clocks.",
  },
  onRace: {
    type: oneOf("throw", "continue", "exit"),
    default: "throw",
    help: "After the report: throw a DataRaceError in place of the access, make the access and go on, or end the process.",
  },
  grace: {
    type: SECONDS,
    default: 5,
    help: "How long a run may go on without progress after a race was thrown, before it is ended. 0 sets no limit.",
  },
  stats: { type: SWITCH, default: false, help: "Print the backend's counters to standard error when the run ends." },
  async: { type: SWITCH, default: false, help: "Also report lost updates and stale checks across await, in the project's own files." },
  asyncInclude: { type: PATTERNS, default: undefined, help: "Have --async watch these files in node_modules too." },
  ifConditions: { type: SWITCH, default: false, help: "Also report an if over shared memory whose condition another thread turns around before the branch relies on it." },
  deadlocks: { type: oneOf("report", "ignore"), default: "report", help: "When every thread waits for ever: report it and end the run, or hang as the program would." },
  explore: { type: count(1_000_000), default: undefined, help: "Run the program up to this many times with seeded delays, and stop at the first finding or failure." },
  seed: { type: { ...count(2 ** 32 - 1, 0), placeholder: "number" }, default: undefined, help: "Run with the delays of this seed. With --explore, start from it." },
  collector: {
    type: oneOf("mark-sweep", "semispace"),
    default: "mark-sweep",
    help: "The collector of shared objects: one that reuses memory in place, or one that moves objects.",
  },
  heap: { type: mebibytes(1024), default: 8, help: "The size of the shared heap at first. It grows when live objects need more." },
  maxHeap: { type: mebibytes(1024), default: 1024, help: "The size past which the shared heap does not grow." },
  report: { type: FILE, default: undefined, help: "Save the findings to this file, for lard report." },
  suppressions: { type: FILE, default: undefined, help: "Do not report the races that this file names." },
  exclude: { type: PATTERNS, default: undefined, help: "Do not check the accesses in these files. Their synchronization is still seen." },
  record: { type: FILE, default: undefined, help: "Write a trace of the run to this file." },
  machine: { type: MACHINE, default: undefined, help: "Parameters of the machine that the radish backend simulates, such as cores=4,l3=1M." },
  maxWorkers: { type: count(MAX_HOSTS - 1), default: 1024, help: "How many workers may be alive at once." },
  maxBuffer: { type: mebibytes(32_768), default: 8192, help: "The size of the largest buffer that may be shared." },
  maxFile: { type: mebibytes(256), default: 32, help: "The size of the largest source file that may be loaded with checks." },
  without: { type: OPTIMIZATION_LIST, default: undefined, help: `Switch off optimizations: ${OPTIMIZATIONS.join(", ")}.` },
};

export const OPTION_KEYS = Object.keys(OPTION_TABLE) as OptionKey[];
export const DEFAULT_OPTIONS = Object.fromEntries(OPTION_KEYS.map((key) => [key, OPTION_TABLE[key].default])) as unknown as Options;

export function flagOf(key: OptionKey): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The defaults, overridden by the tsconfig entry's keys and then by the text of `LARD_OPTIONS`. Throws `UsageError`. */
export function resolveOptions(configured: Record<string, unknown>, variable: string | undefined): Options {
  return { ...DEFAULT_OPTIONS, ...parseKeys(configured), ...parseVariable(variable ?? "") };
}

/** Checks options that are spelled as in tsconfig. */
export function parseKeys(configured: Record<string, unknown>): Partial<Options> {
  const entries = Object.entries(configured).map(([name, value]) => {
    const key = OPTION_KEYS.find((known) => known === name);
    if (!key) throw new UsageError(`unknown key "${name}". ${suggest(name, OPTION_KEYS)}`);
    return [key, checked(key, value, `"${key}"`)];
  });
  return Object.fromEntries(entries);
}

/** Checks the text that was given for one flag. */
export function parseFlagValue(key: OptionKey, text: string): Options[OptionKey] {
  return checked(key, OPTION_TABLE[key].type.fromText(text), flagOf(key));
}

export function parseVariable(variable: string): Partial<Options> {
  const entries: [OptionKey, unknown][] = [];
  try {
    const words = splitWords(variable);
    while (words.length > 0) {
      const [flag, attached] = words.shift()!.split(/=(.*)/s);
      const key = OPTION_KEYS.find((known) => flagOf(known) === flag);
      if (!key) throw new UsageError(`unknown option ${flag}. ${suggest(flag, OPTION_KEYS.map(flagOf))}`);
      const { placeholder, expected } = OPTION_TABLE[key].type;
      const text = attached ?? (placeholder ? words.shift() : "true");
      if (text === undefined) throw new UsageError(`${flag} needs a value: ${expected}.`);
      entries.push([key, parseFlagValue(key, text)]);
    }
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${OPTIONS_VARIABLE}: ${error.message}`) : error;
  }
  return Object.fromEntries(entries);
}

/** Quotes of either kind keep spaces, as in a shell. A backslash is only a backslash, since Windows paths have many. */
function splitWords(text: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(text.replace(quoted, ""))) throw new UsageError("a quote is not closed.");
  return (text.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

const quote = (text: string): string => (/[\s"']/.test(text) ? `"${text.replaceAll('"', `"'"'"`)}"` : text);

/** The inverse of `parseVariable`. */
export function formatVariable(options: Partial<Options>): string {
  return OPTION_KEYS.flatMap((key) => (options[key] === undefined ? [] : `${flagOf(key)}=${quote(`${options[key]}`)}`)).join(" ");
}

function checked(key: OptionKey, value: unknown, spelling: string): Options[OptionKey] {
  const type: ValueType<Options[OptionKey]> = OPTION_TABLE[key].type;
  if (type.accepts(value)) {
    type.validate?.(value);
    return value;
  }
  const hint = type.choices && typeof value === "string" ? ` ${suggest(value, type.choices)}` : "";
  throw new UsageError(`${spelling} takes ${type.expected}, not ${JSON.stringify(value)}.${hint}`);
}

/** Reads `cores=4,l3=1M`, in which the name of a size may leave out `Bytes`. Throws `UsageError`. */
export function parseSettings(text: string, known: readonly string[]): Record<string, string> {
  const given = text.split(",").map((setting) => {
    const [word, value] = setting.split(/=(.*)/s).map((part) => part.trim());
    if (!word || value === undefined) throw new UsageError(`a machine parameter is written name=value, as in cores=4, not "${setting}".`);
    const name = [word, `${word}Bytes`].find((each) => known.includes(each));
    if (!name) throw new UsageError(`unknown machine parameter ${word}. ${suggest(word, known.flatMap((each) => [each, each.replace(/Bytes$/, "")]))}`);
    return [name, value];
  });
  return Object.fromEntries(given);
}

export function parseMachine(text: string): MachineConfig {
  return blamingUser(() => resolveMachine(parseSettings(text, MACHINE_PARAMETERS.map(({ name }) => name))));
}

/** A machine that cannot be built is wrong use. */
export function blamingUser<Result>(build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    throw error instanceof MachineError ? new UsageError(`${error.message}.`) : error;
  }
}

/** A question that names the candidate nearest to a word that matched none. */
export function suggest(word: string, candidates: readonly string[]): string {
  const distances = candidates.map((candidate) => editDistance(word.toLowerCase(), candidate.toLowerCase()));
  return `Did you mean ${candidates[distances.indexOf(Math.min(...distances))]}?`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(from[i] !== to[j])));
    row = next;
  }
  return row[to.length];
}
