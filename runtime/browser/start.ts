// Starts the runtime in a page or a worker.
import { type Instrumentation, RUNTIME_GLOBAL, type Unit } from "../abi.js";
import { interceptAtomics } from "../intercept/atomics.js";
import { interceptBuffers } from "../intercept/buffers.js";
import { createInstrumentation } from "../intercept/instrumentation.js";
import { interceptMethods } from "../intercept/methods/index.js";
import { replaceGetter } from "../intercept/replace.js";
import { interceptWasmMemory } from "../intercept/wasm.js";
import { NativeSharedArrayBuffer } from "../memory/natives.js";
import { limitReservations } from "../region.js";
import { beginRuntimeAt, programFrames } from "../report/stack.js";
import { beginRun, joinRun, run } from "../run.js";
import { interceptBlobUrls, runClassic } from "./blobs.js";
import { interceptBroadcasts } from "./broadcasts.js";
import { MESSAGE_EVENTS, hideEnvelopes, listenFirst } from "./events.js";
import { orderAtomicsThroughOutsiders, receiveFromOutsider } from "./outsiders.js";
import { interceptParent } from "./parent.js";
import { browserPlatform } from "./platform.js";
import { interceptPorts } from "./ports.js";
import type { Gate, Settings } from "./protocol.js";
import { beginSession, joinSession, session } from "./session.js";
import { type Boot, INVITED, addWorkers, interceptWorkers } from "./workers.js";

/** Chromium has 1 TiB of address space for all buffers of a page. At this rate it lasts for 4 GiB of the program's. */
const RESERVED_PER_BYTE = 256;

function instrumentation(): Instrumentation {
  const common = createInstrumentation(() => undefined);
  const { unit: register } = common;
  return Object.assign(common, {
    unit(location: string, unit: Unit): void {
      // A bundled module has a location, but its stack frames are found through its chunk, which has no text.
      if (location && unit.text !== undefined) session.sources.intern(unit.sources[0], () => unit.text!);
      // A classic script cannot name its own URL.
      register(location || (programFrames(1)[0]?.location ?? unit.sources[0]), unit);
    },
  });
}

/** Chromium's `TextDecoder` refuses shared memory, and a call that is refused races with nothing. */
function interceptAccepted(): void {
  const { decode } = TextDecoder.prototype;
  interceptMethods();
  try {
    decode.call(new TextDecoder(), new Uint8Array(new NativeSharedArrayBuffer(0)));
  } catch {
    TextDecoder.prototype.decode = decode;
  }
}

function intercept(boot?: Boot): void {
  limitReservations(RESERVED_PER_BYTE);
  interceptBuffers();
  interceptWasmMemory();
  interceptAtomics(Atomics);
  orderAtomicsThroughOutsiders();
  interceptAccepted();
  hideEnvelopes();
  interceptPorts();
  interceptBroadcasts();
  interceptBlobUrls();
  interceptWorkers(boot);
  if (boot !== undefined) interceptParent();
  else listenFirst(globalThis, MESSAGE_EVENTS, receiveFromOutsider);
  Object.defineProperty(globalThis, RUNTIME_GLOBAL, { value: instrumentation() });
}

/** Holds the program back until the invitation, which is the first message, so that it runs before the second. */
function awaitInvitation(): Gate {
  replaceGetter(globalThis, "name", (native) => () => (native.call(globalThis) as string).slice(0, -INVITED.length));
  const waiting: (() => void)[] = [];
  let boot: Boot | undefined;
  const join = (event: MessageEvent<Boot>): void => {
    event.stopImmediatePropagation();
    boot = event.data;
    joinRun(browserPlatform, boot.invitation);
    joinSession(boot.session);
    intercept(boot);
    for (const program of waiting) program();
  };
  addEventListener("message", join, { once: true, capture: true });
  const whenReady: Gate["whenReady"] = (program) => void (boot === undefined ? waiting.push(program) : program());
  return { whenReady, addWorkers, runBlob: () => whenReady(() => runClassic(boot!.script!)) };
}

/**
 * `url` is the runtime's own, which only a page needs. Its text begins at `firstLine`, below a worker's if they share a
 * file. Returns nothing in a thread that is no part of a run, such as a service worker.
 */
export function start(settings: Settings, url: string, firstLine: number): Gate | undefined {
  beginRuntimeAt(firstLine);
  if (typeof document === "undefined") return self.name?.endsWith(INVITED) ? awaitInvitation() : undefined;
  beginRun(browserPlatform, settings.options);
  run.suppressions.declare(settings.suppressions);
  beginSession(settings, url);
  intercept();
  return { whenReady: (program) => program(), addWorkers, runBlob: () => undefined };
}
