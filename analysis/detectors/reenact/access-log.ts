// The accesses of one uncommitted epoch. A trace cannot be run again, so reading this stands in for re-execution.
import { isWrite } from "../../../runtime/backends/access.js";
import type { Access, Address } from "../../execution/listener.js";
import { type Origin, kindOf } from "../../execution/origin.js";

const enum Field { Sequence, Address, Size, Origin, Value, Count }

/** NaN stands for a value that was not recorded. */
export const valueOf = (size: number, low: number, high: number): number => (size <= 4 ? low : high * 2 ** 32 + (low >>> 0));

export class AccessLog {
  length = 0;
  private fields = new Float64Array(16 * Field.Count);

  /** `sequence` numbers the accesses of all threads. */
  append({ address, size, origin, hasValue, low, high }: Access, sequence: number): void {
    const at = this.length++ * Field.Count;
    if (at === this.fields.length) {
      const grown = new Float64Array(2 * at);
      grown.set(this.fields);
      this.fields = grown;
    }
    const { fields } = this;
    fields[at + Field.Sequence] = sequence;
    fields[at + Field.Address] = address;
    fields[at + Field.Size] = size;
    fields[at + Field.Origin] = origin;
    fields[at + Field.Value] = hasValue ? valueOf(size, low, high) : NaN;
  }

  /** What the last access left, if it wrote there. */
  stored(address: Address, value: number): void {
    const last = this.length - 1;
    if (this.addressAt(last) === address && this.writesAt(last)) this.fields[last * Field.Count + Field.Value] = value;
  }

  sequenceAt(index: number): number {
    return this.fields[index * Field.Count + Field.Sequence];
  }

  addressAt(index: number): Address {
    return this.fields[index * Field.Count + Field.Address];
  }

  sizeAt(index: number): number {
    return this.fields[index * Field.Count + Field.Size];
  }

  originAt(index: number): Origin {
    return this.fields[index * Field.Count + Field.Origin];
  }

  valueAt(index: number): number {
    return this.fields[index * Field.Count + Field.Value];
  }

  writesAt(index: number): boolean {
    return isWrite(kindOf(this.originAt(index)));
  }

  /** Whether a read is a further turn of a loop that only reads one or two places, again and again. */
  spinsAt(index: number): boolean {
    const repeats = (at: number, period: number): boolean =>
      at >= period && !this.writesAt(at) && this.addressAt(at) === this.addressAt(at - period) && this.originAt(at) === this.originAt(at - period);
    return repeats(index, 1) || (repeats(index, 2) && repeats(index - 1, 2));
  }
}
