import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_OPTIONS, OPTION_KEYS, OPTION_TABLE, type Options, flagOf, formatVariable, parseMachine, resolveOptions } from "../../runtime/options.js";
import { Project, ROOT, expectRefusal, expectSuccess } from "./project.js";

test("LARD_OPTIONS overrides tsconfig keys, which override the defaults", () => {
  const options = resolveOptions({ backend: "reference", grace: 1 }, " --backend radish\t--on-race=continue --stats ");
  expect(options).toMatchObject({ backend: "radish", onRace: "continue", grace: 1, stats: true });
  expect(resolveOptions({}, undefined)).toEqual(DEFAULT_OPTIONS);
});

test("a formatted variable reads back as the same options", () => {
  const options: Options = {
    async: true, asyncInclude: "p-*", ifConditions: true, deadlocks: "ignore", explore: 5, seed: 0,
    report: "a.json", suppressions: "my file", exclude: "a,b", maxWorkers: 3, maxBuffer: 4, maxFile: 5,
    backend: "radish", onRace: "exit", grace: 0.5, stats: false, collector: "semispace", heap: 0.5, maxHeap: 2, record: "a.trace", machine: "cores=4, l3=1M",
  };
  expect(resolveOptions({ stats: true }, formatVariable(options))).toEqual(options);
});

test("any file name survives the variable", () => {
  const name = fc.string({ unit: fc.constantFrom(..."a \t\n'\"\\=$"), minLength: 1 });
  fc.assert(fc.property(name, (record) => resolveOptions({}, formatVariable({ record, machine: "cores=1" })).record === record), { seed: 1 });
  expect(resolveOptions({}, String.raw`--record 'C:\my runs\a.trace' --stats`)).toMatchObject({ record: String.raw`C:\my runs\a.trace`, stats: true });
});

test("--machine builds the machine that is simulated", () => {
  expect(parseMachine("cores=4,l3=1M,l1Bytes=32k")).toMatchObject({ cores: 4, l3Bytes: 2 ** 20, l1Bytes: 2 ** 15, l2Bytes: 2 ** 18 });
  const project = new Project({ "main.cjs": "Atomics.store(new Int32Array(new SharedArrayBuffer(4)), 0, 1);" });
  const statistics = (machine: string) => project.lard("run", "--backend=radish", "--stats", "--record=a.trace", "--machine", machine, "main.cjs").stderr;
  expect(statistics("memoryCycles=777000")).toMatch(/cycles without detection +777,0/);
});

test.each([
  [{ "on-race": "exit" }, "", `unknown key "on-race". Did you mean onRace?`],
  [{ stats: "yes" }, "", `"stats" takes true or false, not "yes".`],
  [{ grace: -1 }, "", `"grace" takes a number of seconds, 0 or more, not -1.`],
  [{}, "--bakend fast", "LARD_OPTIONS: unknown option --bakend. Did you mean --backend?"],
  [{}, "--grace", "LARD_OPTIONS: --grace needs a value: a number of seconds, 0 or more."],
  [{}, "--record 'a b", "LARD_OPTIONS: a quote is not closed."],
  [{ record: "" }, "", `"record" takes the name of a file, not "".`],
  [{ machine: "cores" }, "", `a machine parameter is written name=value, as in cores=4, not "cores".`],
  [{}, "--machine cores=0", `LARD_OPTIONS: machine parameter cores must be a whole number from 1 to 32, not "0".`],
  [{}, "--grace=", `LARD_OPTIONS: --grace takes a number of seconds, 0 or more, not "".`],
])("%j with %j is refused", (keys, variable, message) => {
  expect(() => resolveOptions(keys, variable)).toThrow(message);
});

test.each([
  ["rnu main.js", "unknown command rnu. Did you mean run?"],
  ["run --onrace=exit main.js", "unknown option --onrace. Did you mean --on-race?"],
  ["run --backend radsh main.js", `--backend takes fast, radish or reference, not "radsh". Did you mean radish?`],
  ["run --backend radish --machine core=4 main.js", "unknown machine parameter core. Did you mean cores?"],
  ["run --machine cores=4 main.js", "--machine describes the radish backend. Add --backend radish."],
  ["accuracy --record a.trace .", "--record holds one run, and lard accuracy makes many. Record a fixture with lard run."],
  ["run", "missing required argument 'file'. Usage: lard run [options] <file> [args...]"],
  ["run absent.js", "cannot find absent.js"],
  ["explain absent.js", "cannot find absent.js"],
  ["accuracy absent", "cannot find a folder absent"],
  ["init", "cannot find tsconfig.json. Create it with: npx tsc --init"],
])("lard %s is refused", (command, message) => {
  expectRefusal(new Project().lard(...command.split(" ")), message);
});

test("the help lists every option", () => {
  const help = expectSuccess(new Project().lard("run", "--help"));
  for (const key of OPTION_KEYS) expect(help).toContain(flagOf(key));
});

test("the reference page is current (vitest --update rewrites it)", async () => {
  const rows = OPTION_KEYS.map((key) => {
    const { type, help, default: initial } = OPTION_TABLE[key];
    const flag = [flagOf(key), type.placeholder?.replaceAll("|", "\\|")].join(" ").trim();
    return `| \`${flag}\` | \`${key}\` | ${initial === undefined ? "none" : `\`${initial}\``} | ${help} |\n`;
  });
  const page = join(ROOT, "docs/cli.md");
  const current = readFileSync(page, "utf8").replace(/(?<=^\| Flag \|.*\n.*\n)(\|.*\n)*/m, () => rows.join(""));
  expect(current).toContain(rows[0]);
  await expect(current).toMatchFileSnapshot(page);
});
