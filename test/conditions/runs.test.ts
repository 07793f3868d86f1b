import { expect, test } from "vitest";
import { Project, expectSuccess } from "../cli/project.js";
import { runChecked } from "../runtime/program.js";
import { findingsIn } from "./findings.js";

/** The worker's write is on line 3, the test on line 7, and `act` on line 9. The main thread never acquires that write. */
const checkThenAct = (act: string, before = ""): string => `
if (!isMainThread) { after("tested"); ${before}
  Atomics.sub(workerData, 0, 1); reached("turned");
} else {
  const a = shared(2); a[0] = 1;
  start(a);
  if (Atomics.load(a, 0) > 0) {
    reached("tested"); after("turned");
    ${act}
  }
  console.log("went on");
}`;

test("a finding throws nothing, and gives exit code 66", () => {
  const result = runChecked(checkThenAct("Atomics.sub(a, 0, 1);"), "--if-conditions");
  expect({ status: result.status, stdout: result.stdout, findings: findingsIn(result) }).toEqual({ status: 66, stdout: "went on\n", findings: [[3, 7, 9]] });
  expect(result.stderr).toContain("IfConditionRace: worker 1 made a condition on a[0] false before the main thread relied on it");
  expect(result.stderr).toContain("a[0] was 1 for the test, and 0 at the use");
});

test("a comment suppresses it", () => {
  expectSuccess(runChecked(checkThenAct("Atomics.sub(a, 0, 1); // lard-ignore"), "--if-conditions"));
});

test("looking again orders nothing, so it hides no race", () => {
  const result = runChecked(checkThenAct("Atomics.store(a, 0, 0); a[1] = 2;", "workerData[1] = 1;"), "--if-conditions", "--on-race", "continue");
  expect(result.stderr).toContain("IfConditionRace");
  expect(result.stderr).toContain("DataRaceError: write of a[1] races with an earlier write");
});

const inEvalWorker = (act: string): string => `
function body() {
  const { workerData: a } = process.getBuiltinModule("node:worker_threads"), { existsSync, writeFileSync } = process.getBuiltinModule("node:fs");
  const left = Atomics.load(a, 0);
  if (left <= 0) return;
  writeFileSync("tested", ""); while (!existsSync("turned"));
  ${act}
}
const a = shared(1); a[0] = 1;
new threads.Worker("(" + body + ")()", { eval: true, workerData: a });
after("tested"); Atomics.sub(a, 0, 1); reached("turned");`;

test("a function's text keeps its checks in an eval worker", () => {
  expect(findingsIn(runChecked(inEvalWorker("Atomics.sub(a, 0, 1);"), "--if-conditions"))).toEqual([[4, 5, 7, 11]]);
  expectSuccess(runChecked(inEvalWorker("if (Atomics.sub(a, 0, 1) <= 0) Atomics.add(a, 0, 1);"), "--if-conditions"));
});

const withFields = (pay: string, book: string): Project => new Project({ "main.mts": `import { Mutex, atomic, forkThread, runAs, shared } from "lard";
@shared class Account { balance = 10; @atomic seats = 1; lock = new Mutex(); }
const account = new Account(), other = forkThread();
runAs(other, () => account.seats);
if (account.lock.withLock(() => account.balance >= 10) && account.seats > 0) {
  runAs(other, () => account.lock.withLock(() => { account.balance -= 10; }));
  ${pay}
}
if (account.seats > 0) {
  runAs(other, () => atomic.add(account, "seats", -1));
  ${book}
}` }).link("lard");

test.each([[[]], [["--record", "run.trace"]]])("the fields of shared objects are watched, with the flags %j", (flags) => {
  const run = (pay: string, book: string) => withFields(pay, book).lard("run", "--if-conditions", ...flags, "main.mts");
  expect(findingsIn(run("account.lock.withLock(() => { account.balance -= 10; });", 'atomic.add(account, "seats", -1);'))).toEqual([[5, 6, 7], [9, 10, 11]]);
  expectSuccess(run("account.lock.withLock(() => { if (account.balance >= 10) account.balance -= 10; });", 'if (atomic.exchange(account, "seats", 0) > 0) console.log("booked");'));
});

test("hw-if finds the same on fields", () => {
  const project = withFields("account.lock.withLock(() => { account.balance -= 10; });", 'atomic.add(account, "seats", -1);');
  expectSuccess(project.lard("run", "--record", "run.trace", "main.mts"));
  expect(findingsIn(project.lard("analyze", "run.trace", "--model", "hw-if"), "stdout")).toEqual([[5, 6, 7], [9, 10, 11]]);
});
