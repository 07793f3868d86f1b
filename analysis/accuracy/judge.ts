import { existsSync, realpathSync } from "node:fs";
import { UNTRACKED_MARK } from "../replay/sites.js";
import { type Access, type Execution, spell } from "./execute.js";
import { type Fixture, type Label, markedLines } from "./fixtures.js";

export interface Verdict {
  name: string;
  expected: Label;
  missed: number;
  false: number;
  /** Empty if the fixture passed. */
  problems: string[];
}

const EXIT_RACE = 66;

export function judge({ name, path, expected }: Fixture, { end, stdout, stderr, races, sequences = [] }: Execution): Verdict {
  const verdict: Verdict = { name, expected, missed: 0, false: 0, problems: [] };
  const marked = expected === "clean" ? [] : markedLines(path)!;
  // A program that catches its race need not say where that is.
  const anywhere = expected === "caught" && marked.length === 0;

  const wrong = races.filter((race) => expected === "clean" || race.some(isUntracked) || (!anywhere && race.some(isUnmarked)));
  // A label cannot say which step of a sequence is at fault, so any marked one will do.
  wrong.push(...sequences.filter((steps) => expected === "clean" || steps.every(isUnmarked)));
  const findings = [...races, ...sequences];
  verdict.false = wrong.length;
  verdict.problems.push(...wrong.map((race) => `false race between ${race.map(spell).join(" and ")}`));

  if (expected !== "clean") {
    const named = findings.flat().filter(({ file }) => existsSync(file) && realpathSync(file) === realpathSync(path));
    const unnamed = marked.filter((line) => !named.some((access) => access.line === line));
    // A race has two accesses, so this is the fewest races that would have named those lines.
    verdict.missed = Math.max(Math.ceil(unnamed.length / 2), findings.length === 0 ? 1 : 0);
    if (verdict.missed > 0) verdict.problems.push(unnamed.length > 0 ? `no report names line ${unnamed.join(", ")}` : "no report");
    if (expected === "caught" && !stdout.includes("caught")) verdict.problems.push(`the program did not print "caught"`);
  }

  if (end !== (findings.length > 0 ? EXIT_RACE : 0)) verdict.problems.push(describeEnd(end, stderr));
  return verdict;
}

/** Only an ablation checks such an access, which is no part of the program. */
const isUntracked = ({ file }: Access): boolean => file.startsWith(UNTRACKED_MARK);

/** Code in a string or in a package cannot carry a mark, so it is never held against a report. */
function isUnmarked({ file, line }: Access): boolean {
  return !/(^|[/\\])node_modules[/\\]/.test(file) && markedLines(file)?.includes(line) === false;
}

function describeEnd(end: Execution["end"], stderr: string): string {
  if (end === "hung") return "hung";
  const cause = /^(lard: |\w*Error\b).*/m.exec(stderr)?.[0];
  return `${typeof end === "number" ? `exit code ${end}` : `killed by ${end}`}${cause ? ` (${cause})` : ""}`;
}
