// Runs before each test file, and turns races into failures. Its hooks are the first to be added, so the last to finish.

import { type RunnerTestCase, afterAll, beforeEach } from "vitest";
import { isRaceError, testControl } from "./control.js";

/** These say nothing, and Vitest would take the `@` for a frame in Firefox's format. */
const RUNNER_FRAME = /^ {12}.*[/\\]@vitest[/\\]runner[/\\].*\n/gm;

const control = testControl();
const reportsOfTests = new Map<RunnerTestCase, string[]>();

function failure(reports: string[], thrown?: { stack?: string }): Error {
  const [name, message] = [...new Set(reports)].join("").split(/: (.*)/s);
  const error = new Error(message.replace(RUNNER_FRAME, "").trimEnd());
  error.name = name;
  error.stack = `${error.name}: ${error.message}${thrown?.stack?.match(/\n {4}at .*/g)?.join("") ?? ""}`;
  return error;
}

beforeEach(({ task, onTestFinished }) => {
  const span = control.beginTest();
  onTestFinished(() => {
    const reports = span.end();
    if (reports.length === 0) return;
    reportsOfTests.set(task, reports);
    // The full report takes the place of the summary that was thrown.
    const { errors = [] } = task.result!;
    task.result!.errors = errors.filter((error) => !isRaceError(error));
    throw failure(reports, errors.find(isRaceError));
  });
});

afterAll(() => {
  // A retry, `skip` or `fails` can undo the failure of a test.
  const forgiven = [...reportsOfTests].flatMap(([task, reports]) => (task.result?.state === "fail" ? [] : reports));
  const reports = [...control.endFile(), ...forgiven];
  if (reports.length > 0) throw failure(reports);
});
