// `--explore`: runs `lard run` or `lard exec` again and again, each time in a new process and with the next seed.
import { fileURLToPath } from "node:url";
import { OPTIONS_VARIABLE, type Options, formatVariable, parseVariable } from "../runtime/options.js";
import { RACE_EXIT_CODE } from "../runtime/report/reporter.js";
import { say } from "../transformer/hosts/messages.js";
import { optionsVariable } from "./chosen-options.js";
import { ENDING_SIGNALS, type Ending, endLike, runCommand } from "./command.js";
import { RepeatedInput } from "./explore-input.js";
import { sweeperOfTraces } from "./explore-traces.js";

const MAIN = fileURLToPath(new URL("main.js", import.meta.url));
const FIRST_SEED = 1;

const runs = (count: number): string => (count === 1 ? "1 run was" : `${count} runs were`);

function describe([code, signal]: Ending): string {
  if (code === RACE_EXIT_CODE) return "has a finding";
  return signal ? `was ended by ${signal}` : `failed with exit code ${code}`;
}

/** `words` are those of one run, without options. */
export async function explore(words: string[], flags: Partial<Options>): Promise<void> {
  const { explore: limit = 1, seed: firstSeed = FIRST_SEED, ...options } = parseVariable(optionsVariable(flags));
  const seedOf = (run: number): number => (firstSeed + run) >>> 0;
  const sweepTraces = sweeperOfTraces(options.record);
  const input = new RepeatedInput();
  let interruption: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => void (interruption = signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, interrupt);

  let clean = 0;
  let ending: Ending = [0, null];
  try {
    await input.awaitShortInput();
    while (clean < limit && interruption === undefined) {
      sweepTraces();
      const env = { ...process.env, [OPTIONS_VARIABLE]: formatVariable({ ...options, seed: seedOf(clean) }) };
      ending = await input.lend((stdin) => runCommand(process.execPath, [...process.execArgv, MAIN, ...words], env, stdin));
      if (ending[0] !== 0 || interruption !== undefined) break;
      clean++;
    }
  } finally {
    input.close();
    for (const signal of ENDING_SIGNALS) process.off(signal, interrupt);
  }

  if (clean === limit) return say(`${runs(clean)} clean, with ${limit === 1 ? "seed" : `seeds ${firstSeed} to`} ${seedOf(limit - 1)}.`);
  // A program may answer a signal with any code, 0 included.
  const wasInterrupted = interruption !== undefined && ending[0] !== RACE_EXIT_CODE;
  say(`run ${clean + 1} of ${limit} ${wasInterrupted ? "was interrupted" : describe(ending)}, and ${runs(clean)} clean. Repeat its delays with --seed ${seedOf(clean)}`);
  endLike(wasInterrupted ? [null, interruption!] : ending);
}
