// Late data on sockets and pipes. The bytes stay with the system, as under backpressure, so nothing can overtake them
// on their own stream.
import { replaceMethod } from "../../intercept/replace.js";
import { builtin, whenLoaded } from "../methods/builtins.js";
import type { Schedule } from "./schedule.js";

interface Handle {
  /** Whether Node wants to read. We leave it set, so that Node's own stop is told from ours. */
  reading?: boolean;
  hasRef?(): boolean;
  readStart(): number;
  readStop(): number;
}

interface Socket {
  _handle: Handle | null;
  _readableState: { ended: boolean };
  connecting: boolean;
}

export function delaySockets(schedule: Schedule): void {
  const { lateness } = schedule;
  const reads = schedule.pointsOf("socket");
  const stopped = new WeakSet<Handle>();

  function stopForAWhile(socket: Socket): void {
    const handle = socket._handle;
    // Our timer must not keep a process alive that the socket would not.
    if (!lateness.isOn || socket.connecting || !handle?.reading || handle.hasRef?.() === false || stopped.has(handle)) return;
    const ms = lateness.choose(reads.at(0), 1 / 2);
    if (ms === 0) return;
    stopped.add(handle);
    handle.readStop();
    lateness.hold(ms, () => {
      stopped.delete(handle);
      if (socket._handle === handle && handle.reading && !socket._readableState.ended) handle.readStart();
    });
  }

  whenLoaded("net", () => {
    replaceMethod(builtin("node:net").Socket.prototype, "_read", (native) => function (this: Socket, size: number): void {
      native.call(this, size);
      stopForAWhile(this);
    });
  });
}
