// The commands and their flags. Each command's code is loaded only when it runs, which keeps `lard run` quick to start.

import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { type Options, UsageError, suggest } from "../runtime/options.js";
import { isExploring } from "./chosen-options.js";
import { addRunOptions } from "./run-options.js";

/** Commander suggests only what is close. This always names the nearest. */
class SuggestingCommand extends Command {
  override createCommand(name?: string): Command {
    return new SuggestingCommand(name);
  }

  override error(message: string): never {
    const [, kind, word] = /^error: unknown (option|command) '([^=']*)/.exec(message) ?? [];
    if (!kind) throw new UsageError(`${message.replace(/^error: /, "").replace(/\.$/, "")}. Usage: ${this.createHelp().commandUsage(this)}`);
    const known = kind === "command" ? this.commands.map((command) => command.name()) : [...this.options.map((option) => option.long!), "--help"];
    throw new UsageError(`unknown ${kind} ${word}. ${suggest(word, known)}`);
  }
}

const formatOption = (...formats: string[]): Option => new Option("--format <format>", "What to print.").choices(formats).default("text");

const explore = async (words: string[], flags: Partial<Options>): Promise<void> => (await import("./explore.js")).explore(words, flags);

export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)("lard/package.json");
  const program = new SuggestingCommand("lard").description(description).version(version).enablePositionalOptions().exitOverride();

  addRunOptions(program.command("run"))
    .description("Run a JavaScript or TypeScript file with checks, workers and node_modules included.")
    .argument("<file>")
    .argument("[args...]", "Passed to the program, options too.")
    .passThroughOptions()
    .action(async (file, args, flags) => {
      const { findEntry, run } = await import("./run.js");
      return isExploring(flags) ? explore(["run", findEntry(file), ...args], flags) : run(file, args, flags);
    });

  addRunOptions(program.command("exec"))
    .description("Run a command, such as npm test, with checks in every Node process that it starts.")
    .usage("[options] -- <command> [args...]")
    .argument("<command...>")
    .passThroughOptions()
    .action(async (words, flags) => (isExploring(flags) ? explore(["exec", "--", ...words], flags) : (await import("./exec.js")).exec(words, flags)));

  program
    .command("init")
    .description("Add the plugin to tsconfig.json, keeping its comments and layout.")
    .option("-p, --project <path>", "A tsconfig file, or its folder.", ".")
    .action(async ({ project }) => (await import("./init.js")).init(project));

  program
    .command("build")
    .description("Run the project's own tsc and rewrite what it emits. The output runs under plain node.")
    .usage("[tsc options]")
    .argument("[tsc options...]", "Passed to tsc: --project, --build, --watch and the rest.")
    .allowUnknownOption()
    .action(async (words) => (await import("./build.js")).build(words));

  program
    .command("explain")
    .description("Show each access in a file as checked, merged into a range or elided, with the reason.")
    .argument("<file>")
    .action(async (file) => (await import("./explain.js")).explain(file));

  program
    .command("report")
    .description("Merge the files that --report saved, and print each finding once.")
    .argument("<file...>")
    .addOption(formatOption("text", "json", "sarif", "html"))
    .action(async (files, { format }) => (await import("./report.js")).report(files, format, version));

  program
    .command("analyze")
    .description("Run a model of a published detector on a trace that --record wrote, or on one in the STD format.")
    .argument("[trace]")
    .option("--model <name>", "The detector, or all to compare them.", "hb")
    .addOption(formatOption("text", "json", "sarif", "html"))
    .option("--machine <settings>", "Parameters of the model, such as cores=8,l1=64K.")
    .option("--describe", "List the model's parameters and their defaults, and read no trace.")
    .action(async (trace, flags) => (await import("./analyze.js")).analyze(trace, flags, version));

  program
    .command("advise")
    .description("Say which locks, barriers and layouts cost time for nothing, from a trace that --record wrote.")
    .argument("[trace]")
    .option("--scheme <name>", "The transactional memory that models sections side by side. (default: logtm-se)")
    .option("--signature <name>", "How that keeps its read and write sets. (default: exact)")
    .addOption(formatOption("text", "json", "html"))
    .option("--machine <settings>", "Parameters of the model, such as cores=4,workCycles=10.")
    .option("--describe", "List the parameters and their defaults, and read no trace.")
    .action(async (trace, flags) => (await import("./advise.js")).advise(trace, flags));

  addRunOptions(program.command("accuracy"))
    .description("Run a labelled suite of fixtures and count missed and false races.")
    .argument("<folder>")
    .option("--ablate", "Replay one trace of each fixture with each part of LARD left out.")
    .option("--json", "Print the results as JSON.")
    .option("--timeout <seconds>", "How long a fixture may run before it counts as hung.", parseTimeout, 60)
    .action(async (folder, flags) => (await import("./accuracy.js")).accuracy(folder, flags));

  return program;
}

function parseTimeout(text: string): number {
  const seconds = Number(text);
  if (Number.isFinite(seconds) && seconds > 0) return seconds;
  throw new UsageError(`--timeout takes a number of seconds above 0, not "${text}".`);
}
