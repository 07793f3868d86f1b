// `--async`: races between the tasks of one thread.
//
// The code between two awaits is a critical section, whose order matters as in Huang, Halberg and Suh's order-sensitive
// critical sections. A branch is tested again when it is relied on, as in SW-IF.
// Departures from SW-IF: the condition is worked out from recorded values and never run again, it is tested at a use of
// one of its places and not at the end of the branch, and a write that the task was waiting for does not count.
import type { Site } from "../abi.js";
import { run } from "../run.js";
import { type BinaryOperator, type Origin, Reach, type TaskHooks, type TaskWatcher, type UnaryOperator, Use } from "./abi.js";
import { copyPlaces, readPlace, writePlace } from "./accesses.js";
import { Check } from "./checks.js";
import { kindOf, ownValueOf } from "./collections.js";
import { invoke, storeElement } from "./methods.js";
import { mayBeWritten, noteWrittenName } from "./names.js";
import { ABSENT, PRESENT, UNKNOWN, isObject, properties, propertyKey } from "./places.js";
import { Task, scheduler } from "./task.js";
import { Binary, Classification, Query, type Term, Unary, isPresent } from "./terms.js";

class Watcher implements TaskWatcher {
  private passed: Term | undefined = undefined;
  private passedValue: unknown = undefined;

  declare(names: string[]): void {
    names.forEach(noteWrittenName);
  }

  begin(): TaskHooks {
    return new Task();
  }

  read(object: unknown, key: unknown, value: unknown, site: Site, use: Use): Origin {
    const task = scheduler.running;
    if (task === undefined || !isObject(object) || (key = propertyKey(key)) === undefined) return undefined;
    if (!mayBeWritten(key)) return use & Use.Traced ? this.received(value) : undefined;
    const read = readPlace(task, properties, object, key, use & Use.Blind ? UNKNOWN : value, site, use);
    // A getter has said where its value came from.
    return use & Use.Traced ? (this.received(value) ?? read) : undefined;
  }

  write(object: unknown, key: unknown, value: unknown, site: Site, use: Use): void {
    if (use & Use.Computed) noteWrittenName(key);
    if (!isObject(object) || (scheduler.running === undefined && properties.of(object) === undefined) || (key = propertyKey(key)) === undefined) return;
    const isLength = key === "length" && kindOf(object) !== undefined;
    writePlace(properties, object, key, use & Use.Blind ? UNKNOWN : value, site, use, isLength ? false : undefined);
    if (typeof key === "number") storeElement(object, key, site);
  }

  step(object: unknown, key: unknown, old: unknown, by: number, site: Site, use: Use): void {
    this.write(object, key, typeof old === "bigint" ? old + BigInt(by) : (old as number) + by, site, use | Use.Relative);
  }

  remove(object: unknown, key: unknown, site: Site, use: Use): void {
    this.write(object, key, ABSENT, site, use | Use.Literal);
  }

  assign(target: unknown, sources: unknown[], site: Site, use: Use): void {
    for (const { key } of properties.of(target as object)?.all() ?? []) {
      const values = sources.map((source) => ownValueOf(source, key)).filter((value) => value !== ABSENT);
      if (values.length > 0 && values.at(-1) !== UNKNOWN) this.write(target, key, values.at(-1), site, use | Use.Computed);
    }
  }

  copy(source: unknown, site: Site, use: Use): void {
    if (scheduler.running !== undefined && isObject(source)) copyPlaces(scheduler.running, source, site, use);
  }

  probe(object: unknown, key: unknown, found: boolean, site: Site, use: Use): Origin {
    const task = scheduler.running;
    if (task === undefined || !isObject(object) || (key = propertyKey(key)) === undefined) return undefined;
    return new Query(readPlace(task, properties, object, key, found ? PRESENT : ABSENT, site, use), isPresent);
  }

  invoke(object: unknown, method: string, argument: unknown, result: unknown, site: Site, use: Use): Origin {
    const returned = this.received(result);
    return (isObject(object) ? invoke(object, method, argument, result, site, use) : undefined) ?? returned;
  }

  unary(operator: UnaryOperator, origin: Origin): Origin {
    return origin && new Unary(operator, origin as Term);
  }

  binary(operator: BinaryOperator, left: Origin, leftValue: unknown, right: Origin, rightValue: unknown): Origin {
    return (left ?? right) && new Binary(operator, left as Term | undefined, leftValue, right as Term | undefined, rightValue);
  }

  classify(origin: Origin, value: unknown, result: unknown): Origin {
    return origin && new Classification(origin as Term, value, result);
  }

  beginTest(): void {
    this.passed = undefined;
    if (scheduler.running !== undefined) scheduler.running.testing++;
  }

  endTest(): void {
    if (scheduler.running !== undefined && scheduler.running.testing > 0) scheduler.running.testing--;
  }

  pass(value: unknown, origin: Origin): void {
    if (scheduler.running === undefined || (scheduler.running.testing === 0 && !scheduler.running.expects)) return;
    this.passed = origin as Term | undefined;
    this.passedValue = origin && value;
  }

  received(value: unknown): Origin {
    const { passed, passedValue } = this;
    if (passed === undefined) return undefined;
    this.passed = this.passedValue = undefined;
    return Object.is(passedValue, value) ? passed : undefined;
  }

  branch(origin: Origin, value: unknown, site: Site, reach: Reach): void {
    if (origin === undefined || scheduler.running === undefined) return;
    const check = new Check(origin as Term, value, site, reach);
    if (!(reach & Reach.Throws) || check.reachesPast) scheduler.running.addCheck(check);
  }
}

export function startTaskWatcher(): TaskWatcher {
  scheduler.tracker = run.platform.trackCauses({
    isInTask: () => scheduler.running !== undefined,
    reset: () => (scheduler.running = undefined),
  });
  return new Watcher();
}
