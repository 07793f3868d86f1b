// What the engine asks of a transactional memory.
import type { Line } from "../../../runtime/backends/machine/cache.js";
import type { Core } from "../../../runtime/backends/machine/hierarchy.js";
import type { ParameterTable } from "../../../runtime/backends/machine/parameters.js";
import type { SignaturePool } from "../../signatures/index.js";
import type { Attempts } from "../engine/attempts.js";
import type { Cores } from "../engine/memory.js";
import type { Attempt, SimulatedThread } from "../engine/thread.js";

/** A method that answers false has made the attempt wait, and is asked again afterwards. */
export interface Scheme {
  /** Whether new values stay in the L1 until the commit. Otherwise they are written in place, and an abort calls `undo`. */
  readonly buffersWrites: boolean;
  /** Before each op of a transaction, its commit included. */
  mayStep(attempt: Attempt): boolean;
  /** Speculation past a barrier asks this too. */
  mayCommit(attempt: Attempt): boolean;
  /** The other cores whose signatures object to an access. The engine knows the true conflicts itself. */
  suspects?(core: Core, line: Line, writes: boolean): Cores;
  /** Stalls or aborts the requester, which may be outside any transaction, or else aborts all the holders. */
  resolve(requester: SimulatedThread, holders: readonly Attempt[]): void;
  /** Before a transaction's first read of a line, and before its first write. */
  record?(attempt: Attempt, line: Line, writes: boolean): void;
  /** A buffered transaction has lost a line, to an access of its own or of another core. Otherwise it aborts. */
  survivesOverflow?(attempt: Attempt, isOwnAccess: boolean): boolean;
  /** Charges the thread for restoring memory. */
  undo?(attempt: Attempt): void;
  /** The cycles to let pass before a retry. */
  backOff?(thread: SimulatedThread): number;
  /** The attempt has committed or aborted, and holds nothing any more. */
  end(attempt: Attempt): void;
}

/** The plan's signature design. */
export interface Signatures {
  readonly name: string;
  readonly config: Readonly<Record<string, unknown>>;
  readonly pool: SignaturePool;
}

/** Without a `Config`, it is any scheme: its configuration can then only come from resolving its own `parameters`. */
export interface SchemeDefinition<Config = never> {
  name: string;
  summary: string;
  /** They include `MACHINE_PARAMETERS`. */
  parameters: ParameterTable<Config>;
  /** Throws `MachineError` if the parameters do not fit together. */
  create(attempts: Attempts, config: Config, signatures: Signatures): Scheme;
}
