// A small JSON service with sessions, a rate limiter, a cache and a store. It tells its parent its port, and on request its heap.
import { createServer } from "node:http";
import { setImmediate as io } from "node:timers/promises";

class Store {
  #rows = new Map();

  async get(key) {
    await io();
    return this.#rows.get(key) ?? { key, visits: 0, tags: ["new", "guest"] };
  }

  async visit(key) {
    await io();
    const row = this.#rows.get(key) ?? { key, visits: 0, tags: ["known"] };
    this.#rows.set(key, { ...row, visits: row.visits + 1 });
  }
}

class Cache {
  entries = new Map();

  lookUp(key, load) {
    if (!this.entries.has(key)) {
      if (this.entries.size >= 500) this.entries.delete(this.entries.keys().next().value);
      this.entries.set(key, load(key));
    }
    return this.entries.get(key);
  }
}

const [store, cache] = [new Store(), new Cache()];
const counts = { active: 0, served: 0, bytes: 0 };
const sessions = new Map();

const middleware = [
  async (context, next) => {
    counts.active++;
    try {
      await next();
    } finally {
      counts.active--;
      counts.served++;
    }
  },
  async (context, next) => {
    const { pathname, searchParams } = new URL(context.request.url, "http://localhost");
    Object.assign(context, { path: pathname.split("/"), id: searchParams.get("id") });
    if (context.request.headers.authorization !== "secret") throw new Error("not allowed");
    sessions.set(context.id, context);
    await next();
    sessions.delete(context.id);
  },
  async (context) => {
    const user = await cache.lookUp(context.path[2], (key) => store.get(key));
    await store.visit(user.key);
    const items = Array.from({ length: 10 }, (_, i) => ({ name: `${user.key}-${i}`, price: i * 3, tags: user.tags }));
    context.body = JSON.stringify({ id: context.id, total: items.reduce((sum, item) => sum + item.price, 0), items: items.filter((item) => item.price > 5) });
  },
];

const dispatch = (context, index) => middleware[index](context, () => dispatch(context, index + 1));

const server = createServer(async (request, response) => {
  const context = { request, body: "" };
  await dispatch(context, 0);
  counts.bytes += context.body.length;
  response.setHeader("content-type", "application/json");
  response.end(context.body);
});

server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
process.on("message", () => {
  globalThis.gc();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  process.send({ heapUsed, arrayBuffers, rss, served: counts.served });
});
