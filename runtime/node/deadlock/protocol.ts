// What passes between the watcher and the hosts, other than through shared memory.
import type { Address } from "../../memory/heap.js";
import type { Step } from "../../report/finding.js";

export interface WatcherData {
  buffer: SharedArrayBuffer;
  hosts: Address;
}

export interface WaitDescription {
  wait: Step;
  /** The last write of its cell. */
  write?: Step;
  /** Said in place of a write that has no line. */
  note?: string;
  /** The `threadId` of the host that holds what it waits for. */
  holder?: number;
}

export interface HostDescription {
  /** Its `threadId`. */
  number: number;
  /** That of the thread which it runs. */
  name: string;
  isIdle: boolean;
  waits: WaitDescription[];
}

/** What the inspector can call in a host, even while that is blocked. Arguments and results are JSON. */
export interface Witness {
  /** Has the main thread start the watcher. */
  summon(): void;
  /** The host's number, unless it is only on its way into or out of a wait. */
  confirm(): number | undefined;
  /** Takes the host's pending output and writes it out, so there is no way back from here. Returns notes on its children's deaths. */
  flush(): string[];
  describe(): HostDescription;
  /** Ends the run from the main thread, unless the finding is suppressed. */
  report(hosts: HostDescription[], deaths: string[]): void;
}

/** Names the symbol under which `process` has the witness. */
export const WITNESS = "lard.witness";

export function callWitness<Name extends keyof Witness>(method: Name, ...args: Parameters<Witness[Name]>): string {
  return `process[Symbol.for("${WITNESS}")]?.${method}(...${JSON.stringify(args)})`;
}
