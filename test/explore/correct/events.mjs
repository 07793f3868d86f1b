// What Node promises of timers, ticks, completions and their async context.
import assert from "node:assert";
import { AsyncLocalStorage } from "node:async_hooks";
import crypto from "node:crypto";
import dns from "node:dns";
import fs from "node:fs";
import { promisify } from "node:util";
import zlib from "node:zlib";

const file = new URL(import.meta.url);
const storage = new AsyncLocalStorage();

/** The order in which `count` calls of `note` come. */
const orderOf = (count, begin) => new Promise((resolve) => {
  const notes = [];
  begin((name) => () => notes.push(name) === count && resolve(notes.join()));
});

const checks = {
  async timers() {
    const order = await orderOf(4, (note) => [[2, "a"], [2, "b"], [2, "c"], [20, "d"]].forEach(([ms, name]) => setTimeout(note(name), ms)));
    assert.equal(order, "a,b,c,d");
  },
  async phases() {
    const order = await orderOf(4, (note) => fs.stat(file, () => {
      setTimeout(note("timer"));
      setImmediate(note("immediate"));
      queueMicrotask(note("microtask"));
      process.nextTick(note("tick"));
    }));
    assert.equal(order, "tick,microtask,immediate,timer");
  },
  async withoutTheLoop() {
    const order = await orderOf(2, (note) => {
      setImmediate(note("immediate"));
      dns.lookup("127.0.0.1", note("lookup"));
    });
    assert.equal(order, "lookup,immediate");
  },
  async closing() {
    const handle = await fs.promises.open(file);
    let hasRead = false;
    handle.read().then(() => (hasRead = true));
    await handle.close();
    assert.ok(hasRead);
  },
  async callback() {
    assert.equal(await new Promise((resolve) => fs.readFile(file, () => resolve(storage.getStore()))), "callback");
  },
  async errors() {
    await assert.rejects(fs.promises.readFile(new URL("missing", file)), { code: "ENOENT" });
    assert.throws(() => fs.stat(1.5, () => undefined), TypeError);
  },
  async jobs() {
    assert.equal(String(await promisify(zlib.gunzip)(await promisify(zlib.gzip)("text"))), "text");
    assert.deepEqual(await promisify(crypto.pbkdf2)("a", "b", 1, 8, "sha1"), crypto.pbkdf2Sync("a", "b", 1, 8, "sha1"));
    assert.deepEqual(Buffer.from(await crypto.subtle.digest("SHA-1", Buffer.from("a"))), crypto.createHash("sha1").update("a").digest());
    assert.equal((await dns.promises.lookup("127.0.0.1")).address, "127.0.0.1");
  },
};

await Promise.all(Object.entries(checks).map(([name, check]) => storage.run(name, async () => {
  await check();
  assert.equal(storage.getStore(), name);
})));
console.log(Object.keys(checks).length);
