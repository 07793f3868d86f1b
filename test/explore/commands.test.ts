import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LARD, Project, ROOT, expectRefusal } from "../cli/project.js";

const LUCKY = join(ROOT, "test/explore/lucky/lock-start-up.mjs");
const SHOW_OPTIONS = "console.log(process.env.LARD_OPTIONS, ...process.argv.slice(2));";

test("each run gets the next seed, the other options and the program's arguments", () => {
  const result = new Project({ "main.js": SHOW_OPTIONS }).lard("run", "--explore", "2", "--seed", "4294967295", "--grace", "1", "main.js", "--explore", "a b");
  expect(result).toMatchObject({
    status: 0,
    stdout: "--grace=1 --seed=4294967295 --explore a b\n--grace=1 --seed=0 --explore a b\n",
    stderr: "lard: 2 runs were clean, with seeds 4294967295 to 0.\n",
  });
});

test("lard run takes --explore from LARD_OPTIONS", () => {
  const project = new Project({ "main.js": SHOW_OPTIONS });
  project.env.LARD_OPTIONS = "--explore 1";
  expect(project.lard("run", "main.js")).toMatchObject({ status: 0, stdout: "--seed=1\n", stderr: "lard: 1 run was clean, with seed 1.\n" });
});

test("a missing file is wrong use, not a failed run", () => {
  expectRefusal(new Project().lard("run", "--explore", "2", "absent.js"), "cannot find absent.js");
});

test.each([
  ["process.exit(7)", { status: 7 }, "failed with exit code 7"],
  ["process.kill(process.pid, 'SIGKILL')", { signal: "SIGKILL" }, "was ended by SIGKILL"],
])("%s ends the search in the same way", (failure, ending, words) => {
  const result = new Project({ "main.js": `if (process.env.LARD_OPTIONS === "--seed=2") ${failure};` }).lard("run", "--explore", "9", "main.js");
  expect(result).toMatchObject({ ...ending, stderr: `lard: run 2 of 9 ${words}, and 1 run was clean. Repeat its delays with --seed 2\n` });
});

test("every run reads the same input", () => {
  const project = new Project({ "main.js": "process.stdin.pipe(process.stdout);" });
  project.input = "one\ntwo\n";
  expect(project.lard("run", "--explore", "2", "main.js")).toMatchObject({ status: 0, stdout: "one\ntwo\none\ntwo\n" });
});

test("input that is longer than lard reads ahead is repeated whole", () => {
  const project = new Project({ "main.js": "process.stdin.reduce((bytes, chunk) => bytes + chunk.length, 0).then((bytes) => console.log(`${bytes}`));" });
  project.input = "x".repeat(20_000_000);
  expect(project.lard("run", "--explore", "2", "main.js")).toMatchObject({ status: 0, stdout: "20000000\n20000000\n" });
});

test("input that stays open is repeated as far as it has come", async () => {
  const project = new Project({ "main.js": "process.stdin.once('data', (chunk) => process.stdout.write(chunk, () => process.exit()));" });
  const lard = spawn(process.execPath, [LARD, "run", "--explore", "2", "main.js"], { cwd: project.folder, env: project.env });
  lard.stdin.write("x");
  const [output, [status]] = await Promise.all([lard.stdout.toArray(), once(lard, "exit")]);
  expect({ status, output: output.join("") }).toEqual({ status: 0, output: "xx" });
});

test.each([["run"], ["exec", "--", process.execPath]])("a signal ends %s and its program, even one that exits with 0", async (command, ...words) => {
  const project = new Project({ "main.js": "process.on('SIGINT', () => process.exit(0)); console.log(`${process.pid}`); setInterval(() => {}, 1000);" });
  const lard = spawn(process.execPath, [LARD, command, "--explore", "9", ...words, "main.js"], { cwd: project.folder, env: project.env, stdio: ["ignore", "pipe", "pipe"] });
  const pid = Number(await once(lard.stdout, "data"));
  lard.kill("SIGINT");
  const [errors, [, signal]] = await Promise.all([lard.stderr.toArray(), once(lard, "exit")]);
  expect({ signal, errors: errors.join("") }).toEqual({ signal: "SIGINT", errors: "lard: run 1 of 9 was interrupted, and 0 runs were clean. Repeat its delays with --seed 1\n" });
  expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("lard exec repeats its command, and keeps the report and the trace of the last run", () => {
  const project = new Project();
  const result = project.lard("exec", "--explore", "20", "--seed", "2", "--report", "races.json", "--record", "run.trace", "--", process.execPath, LUCKY);
  expect(result.status, result.stderr).toBe(66);
  expect(JSON.parse(project.read("races.json")).findings).toHaveLength(1);
  expect(project.list(".").filter((name) => name.endsWith(".trace"))).toHaveLength(1);
});

test("a built program takes --seed, and refuses to explore", () => {
  const project = new Project({ "main.js": "" }).link("lard");
  const built = (...args: string[]) => project.node("--require", "lard/register", ...args);
  project.env.LARD_OPTIONS = "--seed 1";
  const file = join(ROOT, "test/explore/lucky/timer-order.mjs");
  const statuses = [built(file).status];
  project.env.LARD_OPTIONS = "--seed 2";
  expect([...statuses, built(file).status]).toContain(1);

  project.env.LARD_OPTIONS = "--explore 5";
  expectRefusal(built("main.js"), "--explore needs lard to start each run. Take it out of LARD_OPTIONS, and use lard exec --explore N -- COMMAND");
});

test.each([
  ["explore", `a built program cannot run itself again. Take "explore" out, and use lard exec --explore N -- COMMAND`],
  ["seed", `a seed cannot be built in. Take "seed" out, and run the program with LARD_OPTIONS="--seed S".`],
])("a build refuses %s in the tsconfig entry", (key, message) => {
  const tsconfig = `{ "compilerOptions": { "plugins": [{ "transform": "lard/plugin", "transformProgram": true,\n"${key}": 5 }] } }`;
  expectRefusal(new Project({ "main.ts": "", "tsconfig.json": tsconfig }).link("typescript", "typescript-7").lard("build"), `tsconfig.json:2:1: ${message}`);
});
