import { expect, test } from "vitest";
import { Effect } from "../../runtime/lard.js";
import { Callers } from "../../runtime/trace/callers.js";

const operation = (effect, name) => ({ effect, name, peek: () => 0, expects: () => false, preview: () => Number(name === "add"), perform: () => 0 });
const [ADD, LOAD, FAILING] = [operation(Effect.ReadModifyWrite, "add"), operation(Effect.Load, "load"), operation(Effect.CompareExchange, "compareExchange")];

function looksIn(round: (callers: Callers) => unknown): number {
  let looks = 0;
  const callers = new Callers(() => ++looks);
  for (let i = 0; i < 10_000; i++) round(callers);
  return looks;
}

test("the recorder looks at the stack for every arrival, seldom for a counter, and never for a spin", () => {
  expect(looksIn((callers) => [callers.of(ADD, 0, 1), callers.of(LOAD, 64, 2), callers.of(LOAD, 64, 2), callers.touchesData()])).toBe(10_000);
  expect(looksIn((callers) => [callers.of(ADD, 0, 1), callers.of(LOAD, 64, 2)])).toBeLessThan(300);
  expect(looksIn((callers) => [callers.of(ADD, 0, 1), callers.touchesData(), callers.waits()])).toBeLessThan(300);
  expect(looksIn((callers) => callers.of(FAILING, 0, 1))).toBe(0);
});
