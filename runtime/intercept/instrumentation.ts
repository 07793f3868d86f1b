// The calls that rewritten code makes.
import type { Instrumentation } from "../abi.js";
import { startTaskWatcher } from "../async/index.js";
import { startConditionChecks } from "../conditions/index.js";
import { run } from "../run.js";
import { anyShared } from "./buffers.js";
import { nameSite } from "./call-site.js";
import { fieldChecks, nameField } from "./fields.js";
import { connectHooks } from "./hooks.js";
import { borrow, copy, list, standIn } from "./stand-ins.js";
import { beginSweep } from "./sweeps/index.js";
import { sharedArray, sharedView } from "./views.js";

const { isView } = ArrayBuffer;

export function createInstrumentation(configure: Instrumentation["configure"]): Instrumentation {
  const calls: Omit<Instrumentation, "sharing" | "tasks" | "conditions"> = {
    configure,
    unit: (location, unit) => run.register(location, unit),
    hooks: connectHooks,
    view: (value) => sharedArray(value) ?? fieldChecks(value),
    guard: (value, site) => standIn(value, sharedArray(value) ?? fieldChecks(value), site),
    at(receiver, site, argument) {
      if (sharedView(receiver) !== undefined || (isView(receiver) && sharedArray(argument) !== undefined)) nameSite(site);
      else fieldChecks(receiver)?.read(Symbol.iterator, site);
    },
    atomic: nameSite,
    field: nameField,
    copy,
    list,
    borrow,
    sweep: beginSweep,
  };
  let tasks: Instrumentation["tasks"];
  let conditions: Instrumentation["conditions"];
  // With a getter in the literal, V8 would keep it as a hash table and inline none of these calls.
  return Object.defineProperties(calls, {
    sharing: { get: () => anyShared },
    tasks: { get: () => tasks ?? (run.options.async ? (tasks = startTaskWatcher()) : undefined) },
    conditions: { get: () => (conditions ??= startConditionChecks()) },
  }) as Instrumentation;
}

/** For a thread that is not part of a run, whose built files still load. */
export function inertInstrumentation(onUnit: Instrumentation["unit"]): Instrumentation {
  const nothing = (): undefined => undefined;
  const same = <Value>(value: Value): Value => value;
  return {
    configure: nothing,
    unit: onUnit,
    hooks: nothing,
    view: nothing,
    guard: same,
    at: nothing,
    atomic: nothing,
    field: nothing,
    copy: nothing,
    list: (_, values) => values,
    borrow: same,
    sharing: false,
    tasks: undefined,
    conditions: undefined,
    sweep: nothing,
  };
}
