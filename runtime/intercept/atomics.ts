// `Atomics`, turned into calls of the LARD interface.
//
// Arguments are converted here, once and in the specification's order, because no code of the program may run while a
// cell is locked. A call that must fail is left to the built-in, so the error is the engine's own.
import type { Site } from "../abi.js";
import { type AtomicOperation, Effect, type Occasion } from "../lard.js";
import { NativeSharedArrayBuffer, load } from "../memory/natives.js";
import type { Region } from "../region.js";
import { run } from "../run.js";
import { WAITER_LIST } from "../sync/cells.js";
import { HostField } from "../sync/hosts.js";
import type { OperationName } from "../trace/format.js";
import { CallerHabits, callerSite, takeSite } from "./call-site.js";
import { type Method, replaceMethod } from "./replace.js";
import { type SharedView, sharedArray } from "./views.js";
import { type Futex, waits } from "./waits.js";

type Value = number | bigint;

/** A cell of each integer type, for wrapping a value as a store would. */
const SCRATCH = new Map<string | undefined, { [index: number]: Value }>(
  [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, BigInt64Array, BigUint64Array].map((Type) => [Type.name, new Type(1)]),
);

const { asIntN } = BigInt;
const { trunc } = Math;

const toInteger = (value: unknown): number => trunc(+(value as number)) || 0;

function toValue(view: SharedView, value: unknown): Value {
  return view.shift === 3 ? asIntN(Number.MAX_SAFE_INTEGER, value as bigint) : +(value as number);
}

class AtomicCall implements AtomicOperation<Value> {
  changed = false;

  constructor(
    readonly effect: Effect,
    readonly name: OperationName,
    private readonly native: Method,
    private readonly array: Int32Array,
    private readonly type: string | undefined,
    private readonly index: number,
    private readonly operand?: Value,
    private readonly replacement?: Value,
  ) {}

  peek(): Value {
    return load(this.array, this.index);
  }

  expects(value: Value): boolean {
    if (this.type === "Int32Array") return value === ((this.operand as number) | 0);
    const scratch = SCRATCH.get(this.type)!;
    scratch[0] = this.operand!;
    return value === scratch[0];
  }

  preview(value: Value): Value {
    const scratch = SCRATCH.get(this.type)!;
    scratch[0] = value;
    this.native(scratch, 0, this.operand, this.replacement);
    return scratch[0];
  }

  /** Makes no call after the operation, where a terminated worker could stop before a trace has heard of it. */
  perform(): Value {
    const { array, index } = this;
    const before = array[index];
    const result = this.native(array, index, this.operand, this.replacement) as Value;
    this.changed = array[index] !== before;
    return result;
  }
}

function atomically(region: Region, view: SharedView, index: number, call: AtomicCall, site: Site): Value {
  const { hosts, lard } = run;
  hosts.count(HostField.Polls);
  const value = lard.atomic(region, view.offsetOf(index), view.shift, call, site || (lard.tracking ? callerSite() : 0), view);
  if (call.changed) hosts.count(HostField.Progress);
  return value;
}

const isWithin = (view: SharedView, index: number): boolean => index >= 0 && index * (1 << view.shift) < view.byteLength;

function operation(effect: Effect, name: OperationName): (native: Method) => Method {
  let habits: CallerHabits | undefined;
  return (native) => (array: Int32Array, key: unknown, first: unknown, second: unknown) => {
    let site = takeSite();
    const view = sharedArray(array);
    const region = view?.memory.tracked;
    if (view === undefined || region === undefined || (view.type !== "Int32Array" && !SCRATCH.has(view.type))) return native(array, key, first, second);
    const index = toInteger(key);
    if (!isWithin(view, index)) return native(array, index, first, second);
    const operand = effect === Effect.Load ? undefined : toValue(view, first);
    const replacement = effect === Effect.CompareExchange ? toValue(view, second) : undefined;
    if (site === 0 && run.lard.tracking) site = (habits ??= new CallerHabits()).siteFor(region.cells.at(view.offsetOf(index), view.shift));
    return atomically(region, view, index, new AtomicCall(effect, name, native, array, view.type, index, operand, replacement), site);
  };
}

function inWaiterList<Result>({ region, view, index, site }: Futex, purpose: Occasion["purpose"], inside: () => Result): Result {
  return region === undefined ? inside() : run.lard.inWaiterList(region, view.offsetOf(index), inside, { purpose, site });
}

function onFutex(body: (native: Method, futex: Futex, first: unknown, second: unknown) => unknown, sharesMemory = false): (native: Method) => Method {
  return (native) => (array: Int32Array, key: unknown, first: unknown, second: unknown) => {
    const site = takeSite();
    const view = sharedArray(array);
    const region = sharesMemory ? view?.memory.share() : view?.memory.tracked;
    if (view === undefined || (view.type !== "Int32Array" && view.type !== "BigInt64Array")) return native(array, key, first, second);
    const index = toInteger(key);
    return isWithin(view, index) ? body(native, { array, view, region, index, site }, first, second) : native(array, index, first, second);
  };
}

const nothing = (): void => undefined;
const endWait = (futex: Futex, outcome: string): void => inWaiterList(futex, outcome === "ok" ? "wake" : "timeout", nothing);
const unequal = new Int32Array(new NativeSharedArrayBuffer(4));

/**
 * Enters the waiter list and reads the cell, as both kinds of wait do, then calls `suspend`. The engine compares the
 * value once more. If it changed in between, `suspend` returns nothing and we start again, to learn which write we read.
 */
function beginWait<Result>(native: Method, futex: Futex, value: unknown, timeout: unknown, suspend: (expected: Value, ms: number) => Result | undefined): Result {
  const { array, view, index, site } = futex;
  const expected = toValue(view, value);
  const ms = +(timeout as number);
  const read = new AtomicCall(Effect.Load, "load", load, array, view.type, index, expected);
  // No other thread has the memory, unless the conversions have just posted it.
  const region = (futex.region ??= view.memory.tracked);
  if (region === undefined) return (read.expects(read.peek()) ? suspend(expected, ms) : undefined) ?? (native(unequal, 0, 1) as Result);
  for (;;) {
    run.lard.acquire(region, view.offsetOf(index), WAITER_LIST, { purpose: "wait", site });
    const found = atomically(region, view, index, read, site);
    inWaiterList(futex, "wait", nothing);
    const result = read.expects(found) ? suspend(expected, ms) : (native(unequal, 0, 1) as Result);
    if (result !== undefined) return result;
  }
}

function wait(native: Method, futex: Futex, value: unknown, timeout: unknown): string {
  return beginWait(native, futex, value, timeout, (expected, ms) => {
    run.hosts.setWaiting(true);
    const outcome = waits?.block(native, futex, expected, ms) ?? (native(futex.array, futex.index, expected, ms) as string);
    run.hosts.setWaiting(false);
    if (outcome === "not-equal") return undefined;
    endWait(futex, outcome);
    return outcome;
  });
}

type AsyncOutcome = { async: false; value: string } | { async: true; value: Promise<string> };

function waitAsync(native: Method, futex: Futex, value: unknown, timeout: unknown): AsyncOutcome {
  return beginWait(native, futex, value, timeout, (expected, ms) => {
    const outcome = native(futex.array, futex.index, expected, ms) as AsyncOutcome;
    if (outcome.value === "not-equal") return undefined;
    if (!outcome.async) return outcome;
    const resume = waits?.suspend(futex, ms);
    // This is the first reaction, so it runs before any of the program's.
    void outcome.value.then((how) => {
      resume?.(how);
      endWait(futex, how);
    });
    return outcome;
  });
}

function notify(native: Method, futex: Futex, count: unknown): number {
  const limit = count === undefined ? undefined : +(count as number);
  return inWaiterList(futex, "notify", () => {
    const woken = native(futex.array, futex.index, limit) as number;
    waits?.notified(futex, woken);
    return woken;
  });
}

/** Takes the `Atomics` of any realm. */
export function interceptAtomics(atomics: object): void {
  replaceMethod(atomics, "load", operation(Effect.Load, "load"));
  replaceMethod(atomics, "store", operation(Effect.Store, "store"));
  replaceMethod(atomics, "compareExchange", operation(Effect.CompareExchange, "compareExchange"));
  for (const name of ["add", "and", "exchange", "or", "sub", "xor"] as const) replaceMethod(atomics, name, operation(Effect.ReadModifyWrite, name));
  replaceMethod(atomics, "wait", onFutex(wait));
  // The memory may be posted while the wait goes on.
  replaceMethod(atomics, "waitAsync", onFutex(waitAsync, true));
  replaceMethod(atomics, "notify", onFutex(notify));
}
