import { RELAY_VARIABLE, tellExec } from "../runtime/node/relay.js";
import { beginReporting } from "../runtime/node/reporting/group.js";
import { OPTIONS_VARIABLE, type Options, parseVariable } from "../runtime/options.js";
import { RACE_EXIT_CODE } from "../runtime/report/reporter.js";
import { say } from "../transformer/hosts/messages.js";
import { type Ending, endLike, runCommand } from "./command.js";
import { Inbox } from "./exec-inbox.js";
import { pathWithNodeShim } from "./exec-shim.js";
import { withPreload } from "./preload/node-options.js";
import { optionsVariable } from "./chosen-options.js";

/** Runs a command, with checks in every Node process that it starts. */
export async function exec([command, ...args]: string[], flags: Partial<Options>): Promise<void> {
  const variable = optionsVariable(flags);
  const endReporting = beginReporting(parseVariable(variable));
  const inbox = new Inbox();
  // With nobody left to read standard error, the exit code must still tell.
  process.stderr.on("error", () => undefined);
  let ending: Ending;
  try {
    ending = await runCommand(command, args, environment(variable, inbox));
    if (!inbox.has("started")) say(`warning: nothing was checked, because ${command} started no Node process that lard could reach.`);
    // An enclosing `lard exec` must learn of both.
    else tellExec("started");
    if (inbox.has("raced")) {
      tellExec("raced");
      ending = [RACE_EXIT_CODE, null];
    }
  } finally {
    inbox.close();
    endReporting();
  }
  endLike(ending);
}

function environment(variable: string, inbox: Inbox): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env, NODE_OPTIONS: withPreload(process.env.NODE_OPTIONS), [RELAY_VARIABLE]: JSON.stringify(inbox.relay) };
  if (variable) env[OPTIONS_VARIABLE] = variable;
  if (env.PATH && process.platform !== "win32") env.PATH = pathWithNodeShim(env.PATH, inbox.relay.folder);
  // With the name taken, each process records to a file of its own.
  const { record } = parseVariable(variable);
  if (record) env.LARD_TRACES = record;
  return env;
}
