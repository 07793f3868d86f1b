// Sets without false positives or a size limit: the perfect signatures that the papers measure the others against.
import { type LineSet, privatePool, SetPair } from "./set-pair.js";
import type { SignatureDefinition } from "./signature.js";

class ExactSet implements LineSet {
  readonly bits = Infinity;
  readonly #lines = new Set<number>();

  insert(line: number): boolean {
    const before = this.#lines.size;
    return this.#lines.add(line).size === before;
  }

  test(line: number): boolean {
    return this.#lines.has(line);
  }

  clear(): void {
    this.#lines.clear();
  }
}

export const exact: SignatureDefinition = {
  name: "exact",
  summary: "The lines themselves, with no false conflicts",
  parameters: [],
  create: () => privatePool(() => new SetPair(new ExactSet(), new ExactSet())),
};
