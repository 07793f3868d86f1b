import * as meaning from "../cases/meaning.ts";
import * as order from "../cases/order.ts";
import * as tasks from "../cases/tasks.ts";

async function runCase(name: string, racy: boolean): Promise<unknown> {
  // A second chunk, with styles to preload, makes Vite edit this one after it is rendered.
  const [workers] = await Promise.all([import("../cases/workers.ts"), import("./page.css")]);
  const cases: Record<string, (racy: boolean) => Promise<unknown>> = { ...meaning, ...order, ...tasks, ...workers };
  return cases[name](racy);
}

Object.assign(globalThis, { runCase });
