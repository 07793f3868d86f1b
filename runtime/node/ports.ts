// Node's ways of cloning a value: ports, broadcast channels and `structuredClone`.
//
// Node also uses ports for itself, to carry a worker's console output for one. Those must order nothing, and their
// receivers cannot open an envelope. So a message gets one only on a port that is known to be the program's, or
// to carry a stream that the program transferred.
import module from "node:module";
import { types } from "node:util";
import threads from "node:worker_threads";
import type { SharedMemory } from "../intercept/buffers.js";
import { type Envelope, isEnvelope, seal, unseal } from "../intercept/envelope.js";
import { findSharedMemory } from "../intercept/message-graph.js";
import { type Method, replaceConstructor, replaceMethod } from "../intercept/replace.js";
import { cloneWithShadows } from "../intercept/structured-clone.js";
import { callerFile } from "../report/stack.js";
import { run } from "../run.js";
import { HostField, RunField } from "../sync/hosts.js";
import { WaitBoard } from "../sync/waits.js";

/** Every message that a port emits passes through this method, whatever kind of listener gets it. */
const DISPATCH = Symbol.for("nodejs.internal.kHybridDispatch");
const ARRIVING_PORTS = Symbol.for("nodejs.internal.kCurrentlyReceivingPorts");

const programPorts = new WeakSet<object>();
const nodePorts = new WeakSet<object>();
const peers = new WeakMap<object, object>();

export function adoptPorts(ports: readonly object[]): void {
  for (const port of ports) programPorts.add(port);
}

/** A port that we have not met is judged once, by who posts to it. */
function isProgramPort(port: object): boolean {
  if (programPorts.has(port)) return true;
  if (nodePorts.has(port) || !(port instanceof threads.MessagePort)) return false;
  (callerFile()?.startsWith("node:internal/webstreams/") ? programPorts : nodePorts).add(port);
  return programPorts.has(port);
}

/** The program's ports in a transfer list, or in options that have one. */
export function portsIn(transfer: unknown): object[] {
  const list: unknown = Array.isArray(transfer) ? transfer : (transfer as { transfer?: unknown } | undefined)?.transfer;
  return Array.isArray(list) || list instanceof Set ? [...list].filter((item) => programPorts.has(item)) : [];
}

/** Wraps a `postMessage` so that it sends envelopes. */
export function sealing(native: Method, applies: (sender: object) => boolean = () => true): Method {
  return function (this: object, ...args: unknown[]): unknown {
    if (args.length > 0 && applies(this)) args[0] = seal(args[0], portsIn(args[1]), types);
    return Reflect.apply(native, this, args);
  };
}

/** Runs an acquire that comes with an event. A race that it finds is an older one, and must not make the event get lost. */
export function beforeEvent(acquire: () => void): void {
  try {
    acquire();
  } catch (error) {
    process.nextTick(() => {
      throw error;
    });
  }
}

/** Opens an envelope and returns its message. */
export function deliver(envelope: Envelope): unknown {
  const [, message, , , ports] = envelope;
  adoptPorts(ports);
  beforeEvent(() => unseal(envelope));
  return message;
}

/** The other end of these ports is going where no envelope can be opened. */
function abandonPeersOf(ports: unknown): void {
  for (const port of portsIn(ports)) programPorts.delete(peers.get(port) ?? port);
}

interface RegisterOptions {
  data?: unknown;
  transferList?: unknown;
}

/** Whether the hooks' thread gets a port or shared memory, with which it could wake the program unasked. */
function connectsHooks(options: RegisterOptions | undefined): boolean {
  const found = new Map<object, SharedMemory>();
  const hasGetters = findSharedMemory(options?.data, found, types);
  return hasGetters || found.size > 0 || (Array.isArray(options?.transferList) && options.transferList.length > 0);
}

function interceptReceiving(): void {
  replaceMethod(threads.MessagePort.prototype, DISPATCH, (native) => function (this: object, data: unknown, ...rest: unknown[]): unknown {
    run.hosts.count(HostField.Events);
    return native.call(this, isEnvelope(data) ? deliver(data) : data, ...rest);
  });

  replaceMethod(threads, "receiveMessageOnPort", (native) => (port: unknown) => {
    const received = native(port) as { message: unknown } | undefined;
    if (isEnvelope(received?.message)) received.message = deliver(received.message);
    return received;
  });
}

/** A port in another context has none of the main context's methods, and Node calls its `onmessage` directly. */
function interceptMovedPort(port: object): void {
  programPorts.add(port);
  replaceMethod(port, "postMessage", sealing);
  Object.defineProperty(port, DISPATCH, {
    value(data: unknown, type: string): void {
      run.hosts.count(HostField.Events);
      const event = { data: isEnvelope(data) ? deliver(data) : data, target: port, type, ports: (Reflect.get(port, ARRIVING_PORTS) as unknown) ?? [] };
      const handler: unknown = Reflect.get(port, `on${type}`);
      if (typeof handler === "function") handler.call(port, event);
    },
  });
}

function interceptStructuredClone(): void {
  replaceMethod(globalThis, "structuredClone", (native) => (...args: unknown[]) => {
    if (args.length === 0) return native();
    const [clone, movedPorts] = cloneWithShadows(native, args, portsIn(args[1]), types);
    adoptPorts(movedPorts);
    return clone;
  });
}

export function interceptPorts(isParentInRun: boolean): void {
  if (isParentInRun && threads.parentPort) programPorts.add(threads.parentPort);
  replaceConstructor(threads, "MessageChannel", (native, args, newTarget) => {
    const channel = Reflect.construct(native, args, newTarget) as threads.MessageChannel;
    adoptPorts([channel.port1, channel.port2]);
    peers.set(channel.port1, channel.port2).set(channel.port2, channel.port1);
    return channel;
  });
  Reflect.set(globalThis, "MessageChannel", threads.MessageChannel);

  replaceMethod(threads.MessagePort.prototype, "postMessage", (native) => sealing(native, isProgramPort));
  replaceMethod(threads.BroadcastChannel.prototype, "postMessage", sealing);
  interceptReceiving();
  interceptStructuredClone();

  replaceMethod(module, "register", (native) => (specifier: unknown, ...rest: (RegisterOptions | undefined)[]) => {
    for (const options of rest) abandonPeersOf(options?.transferList);
    if (rest.some(connectsHooks)) new WaitBoard(run.hosts).raise(RunField.Outsider);
    return native(specifier, ...rest);
  });
  replaceMethod(threads, "moveMessagePortToContext", (native) => (port: object, context: unknown) => {
    const moved = native(port, context) as object;
    if (programPorts.has(port)) interceptMovedPort(moved);
    return moved;
  });
}
