// The main thread is through a Mutex before the task has started.
import { isMainThread } from "node:worker_threads";
import { Mutex, SharedArray, spawn } from "lard";

export function read(data, mutex) {
  mutex.withLock(() => undefined);
  return data[0]; // race
}

if (isMainThread) {
  const [data, mutex] = [new SharedArray(1), new Mutex()];
  const reading = spawn(read, data, mutex);
  data[0] = 1; // race
  mutex.withLock(() => undefined);
  console.log(await reading);
}
