// Runs a command in lard's place, with its signals and its ending.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import type { Writable } from "node:stream";
import { isatty } from "node:tty";
import { UsageError } from "../runtime/options.js";

export const ENDING_SIGNALS: NodeJS.Signals[] = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"];
const FORWARDED: NodeJS.Signals[] = [...ENDING_SIGNALS, "SIGUSR2"];
/** A terminal sends these to the command as well, and many test runners take a second one to mean "at once". */
const FROM_KEYBOARD: NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];

export type Ending = [code: number, signal: null] | [code: null, signal: NodeJS.Signals];

/** A command's standard input: lard's own, an open file, or a function that writes it. */
export type Input = "inherit" | number | ((pipe: Writable) => void);

export async function runCommand(command: string, args: string[], env: NodeJS.ProcessEnv, input: Input = "inherit"): Promise<Ending> {
  const forward = (signal: NodeJS.Signals): void => void ((isatty(0) && FROM_KEYBOARD.includes(signal)) || child.kill(signal));
  for (const signal of FORWARDED) process.on(signal, forward);
  const child = spawn(command, args, { env, stdio: [typeof input === "function" ? "pipe" : input, "inherit", "inherit"] });
  if (typeof input === "function") input(child.stdin!);
  try {
    return (await once(child, "exit")) as Ending;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(code === "ENOENT" ? `cannot find the command ${command}` : `cannot run ${command}: ${code === "EACCES" ? "it is not executable" : code}`);
  } finally {
    for (const signal of FORWARDED) process.off(signal, forward);
  }
}

export function endLike([code, signal]: Ending): void {
  process.exitCode = signal ? 128 + constants.signals[signal] : code!;
  // This one would start Node's inspector.
  if (signal && signal !== "SIGUSR1") process.kill(process.pid, signal);
}
