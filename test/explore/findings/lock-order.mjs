// Two locks are taken in opposite orders, but the main thread is through both before the worker has started.
import { isMainThread, workerData } from "node:worker_threads";
import { shared, start, withLock } from "../support.mjs";

const locks = workerData ?? [shared(1), shared(1)];
if (isMainThread) start(import.meta.url, locks.toReversed());
withLock(locks[0], () => withLock(locks[1]));
