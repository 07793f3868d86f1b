// What a transactional memory asks of the structure that holds each transaction's read and write sets.
import type { ParameterTable } from "../../runtime/backends/machine/parameters.js";

/** One transaction's sets of line numbers. They may report a line that was never inserted, but never miss one that was. */
export interface Signature {
  /** The storage of both sets together. It is infinite for exact sets, and FlexSig's falls when others open. */
  readonly bits: number;
  /** Says whether `mayHaveRead` was already true of the line. */
  insertRead(line: number): boolean;
  /** Says whether `mayHaveWritten` was already true of the line. */
  insertWrite(line: number): boolean;
  mayHaveRead(line: number): boolean;
  mayHaveWritten(line: number): boolean;
}

/** A transaction's claim on shared storage. Only asymmetric FlexSig looks at it. */
export type Priority = "low" | "high";

/** The signature hardware of one machine. */
export interface SignaturePool<Opened extends Signature = Signature> {
  /** How many signatures can be open at once. Opening one more throws `MachineError`. */
  readonly capacity: number;
  /** An empty signature, for a transaction that begins. The priority is low unless given. */
  open(priority?: Priority): Opened;
  /** Takes a signature back at commit or abort. Its storage is reused, so it must not be used again. */
  close(signature: Opened): void;
}

/** Without a `Config`, it is any design: its configuration can then only come from resolving its own `parameters`. */
export interface SignatureDefinition<Config = never> {
  name: string;
  summary: string;
  parameters: ParameterTable<Config>;
  /** Throws `MachineError` if the parameters do not fit together. */
  create(config: Config): SignaturePool;
}
