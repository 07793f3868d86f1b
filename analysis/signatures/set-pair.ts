// A signature made of a read set and a write set, and the pool for designs in which transactions share nothing.
import type { Signature, SignaturePool } from "./signature.js";

/** A set of lines that may report more than it was given. */
export interface LineSet {
  readonly bits: number;
  /** Says whether the set already reported the line. */
  insert(line: number): boolean;
  test(line: number): boolean;
  clear(): void;
}

export class SetPair<Lines extends LineSet = LineSet> implements Signature {
  constructor(
    readonly reads: Lines,
    readonly writes: Lines,
    /** Whether each set has its own bits, or both use the same ones. */
    private readonly storage: "separate" | "shared" = "separate",
  ) {}

  get bits(): number {
    return this.storage === "shared" ? this.reads.bits : this.reads.bits + this.writes.bits;
  }

  insertRead(line: number): boolean {
    return this.reads.insert(line);
  }

  insertWrite(line: number): boolean {
    return this.writes.insert(line);
  }

  mayHaveRead(line: number): boolean {
    return this.reads.test(line);
  }

  mayHaveWritten(line: number): boolean {
    return this.writes.test(line);
  }

  clear(): void {
    this.reads.clear();
    this.writes.clear();
  }
}

/** Gives each transaction a whole signature. Closed ones are reused, since a trace may have millions of transactions. */
export function privatePool(build: () => SetPair): SignaturePool<SetPair> {
  const spare: SetPair[] = [];
  return {
    capacity: Infinity,
    open: () => spare.pop() ?? build(),
    close(signature): void {
      signature.clear();
      spare.push(signature);
    },
  };
}
