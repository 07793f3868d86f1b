import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TITLES } from "../../runtime/report/text.js";

export interface Access {
  /** A path, or a name such as `[worker eval]`. */
  file: string;
  line: number;
}

export interface Execution {
  /** An exit code, the name of a fatal signal, or "hung". */
  end: number | string;
  stdout: string;
  stderr: string;
  /** The accesses of each report, each pair once. */
  races: Access[][];
  /** The steps of each finding that is not a data race. */
  sequences?: Access[][];
}

const MAX_DELAY_MS = 2 ** 31 - 1;
const ACCESS_LINE = /^ {2}(?:atomic )?\w+ by .+? at (.+?):(\d+):\d+(?: in .*)?$/gm;
const STEP_LINE = /^ +(?:[\w. ]+ by .+? at|called from) (.+?):(\d+):\d+(?: in .*)?$/gm;

/** Runs `node ...args`. `LITMUS_STEPS` names an empty folder, in which threads can take turns unseen by the detector. */
export async function execute(args: string[], env: NodeJS.ProcessEnv, timeoutSeconds: number): Promise<Execution> {
  const steps = mkdtempSync(join(tmpdir(), "lard-steps-"));
  const child = spawn(process.execPath, args, { env: { ...env, LITMUS_STEPS: steps }, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name].setEncoding("utf8").on("data", (text: string) => (output[name] += text));
  let hung = false;
  const timer = setTimeout(() => {
    hung = true;
    child.kill("SIGKILL");
    // A process that the fixture started may hold these open.
    child.stdout.destroy();
    child.stderr.destroy();
  }, Math.min(timeoutSeconds * 1000, MAX_DELAY_MS));
  try {
    const [status, signal] = (await once(child, "close")) as [number | null, string];
    return { end: hung ? "hung" : (status ?? signal), ...output, races: readRaces(output.stderr), sequences: readSequences(output.stderr) };
  } finally {
    clearTimeout(timer);
    rmSync(steps, { recursive: true, force: true });
  }
}

export function readRaces(stderr: string): Access[][] {
  const races = new Map<string, Access[]>();
  for (const report of stderr.split(/^DataRaceError\b/m).slice(1)) {
    const accesses = [...report.matchAll(ACCESS_LINE)].slice(0, 2).map(([, file, line]) => ({ file, line: Number(line) }));
    if (accesses.length > 0) races.set(accesses.map(spell).sort().join(), accesses);
  }
  return [...races.values()];
}

function readSequences(stderr: string): Access[][] {
  const reports = stderr.split(/^(?=[A-Z]\w+: )/m).filter((report) => Object.values(TITLES).some((title) => report.startsWith(`${title}: `)));
  return reports.map((report) => [...report.matchAll(STEP_LINE)].map(([, file, line]) => ({ file, line: Number(line) })));
}

export function spell({ file, line }: Access): string {
  return `${file}:${line}`;
}
