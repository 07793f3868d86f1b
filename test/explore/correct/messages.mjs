// What Node promises of messages and waits.
import assert from "node:assert";
import { once } from "node:events";
import { MessageChannel, Worker, isMainThread, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { shared } from "../support.mjs";

const numbers = Array.from({ length: 40 }, (_, i) => i);
if (isMainThread) {
  const [data, flag] = [shared(1), shared(1)];
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(new URL(import.meta.url), { workerData: { data, flag, port: port2 }, transferList: [port2] });
  const received = [];
  worker.on("message", (number) => received.push(number));
  assert.notEqual(Atomics.wait(flag, 0, 0), "timed-out");
  assert.equal(Atomics.load(flag, 0), 1);
  assert.deepEqual(receiveMessageOnPort(port1), { message: "posted" });
  await once(worker, "exit");
  assert.deepEqual(received, numbers);
  console.log(data[0]);
} else {
  const { data, flag, port } = workerData;
  port.postMessage("posted");
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
  for (const number of numbers) parentPort.postMessage(number);
  data[0] = 7;
}
