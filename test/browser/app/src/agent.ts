// A worker that does what it is told.
import "./first.ts";
import "./second.ts";
import "./third.ts";
import { peek } from "counter";
import { type Job, next, readWhenSignalled, signalled, writeAround } from "./memory.ts";

interface Order extends Job {
  task: keyof typeof tasks;
  port: MessagePort;
  racy: boolean;
}

const tasks = {
  readFromPort: async ({ port }: Order) => readWhenSignalled(await next(port)),
  readFromInnerPort: async ({ port }: Order) => readWhenSignalled(await next(await next(port))),
  async readAfterPort(order: Order) {
    await next(order.port);
    return readWhenSignalled(order);
  },
  async readAfterBroadcast(order: Order) {
    const news = new BroadcastChannel("news");
    // Chromium subscribes in another process, and a broadcast that overtakes that is lost. An echo shows that it is done.
    new BroadcastChannel("news").postMessage("echo");
    await next(news);
    const heard = next(news);
    postMessage("listening");
    await heard;
    return readWhenSignalled(order);
  },
  async readWithPackage(order: Order) {
    await signalled(order);
    return peek(order.cells);
  },
  notify(order: Order) {
    writeAround(order, order.racy, () => Atomics.notify(order.cells, 0));
    // A reply would order the write.
    return new Promise(() => undefined);
  },
  readAfterFlag(order: Order) {
    while (Atomics.load(order.cells, 2) === 0);
    return readWhenSignalled(order);
  },
  count({ cells }: Order) {
    for (let i = 0; i < 20_000; i++) Atomics.add(cells, 0, 1);
  },
  spin({ cells }: Order) {
    postMessage("spinning");
    for (;;) Atomics.add(cells, 0, 1);
  },
  echo: (order: Order) => order,
  describe: () => ({ name: self.name, path: location.protocol, loaded: Reflect.get(globalThis, "loaded") }),
};

addEventListener("message", async ({ data }: MessageEvent<Order>) => postMessage(await tasks[data.task](data)));
