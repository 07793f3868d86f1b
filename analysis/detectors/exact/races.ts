import { isWrite } from "../../../runtime/backends/access.js";
import { LINE_BYTES } from "../../execution/address-space.js";
import type { Access, Address } from "../../execution/listener.js";
import type { Findings } from "../model.js";
import type { Stamp } from "./stamps.js";

const outranks = (a: Stamp, b: Stamp): boolean => (isWrite(a.kind) === isWrite(b.kind) ? a.turn > b.turn : isWrite(a.kind));

/** Reports what one access races with as `hb` does: for each byte the latest write, or else the latest read. */
export class Races {
  private readonly chosen = new Array<Stamp | undefined>(LINE_BYTES).fill(undefined);
  private hasAny = false;
  /** The range that the next byte may extend, even if that is in the access's next line. */
  private earlier: Stamp | undefined = undefined;
  private start: Address = 0;

  constructor(private readonly findings: Findings) {}

  add(byte: Address, past: Stamp): void {
    const rival = this.chosen[byte % LINE_BYTES];
    if (rival === undefined || outranks(past, rival)) this.chosen[byte % LINE_BYTES] = past;
    this.hasAny = true;
  }

  report(access: Access): void {
    if (!this.hasAny) return;
    const end = access.address + access.size;
    for (let byte = access.address; byte < end; byte++) {
      this.extend(byte, this.chosen[byte % LINE_BYTES], access);
      this.chosen[byte % LINE_BYTES] = undefined;
    }
    if (!access.goesOn) this.extend(end, undefined, access);
    this.hasAny = this.earlier !== undefined;
  }

  private extend(byte: Address, past: Stamp | undefined, { origin }: Access): void {
    const { earlier } = this;
    if (past?.origin === earlier?.origin && past?.time === earlier?.time) return;
    if (earlier !== undefined) this.findings.race(this.start, byte - this.start, earlier.origin, origin);
    this.earlier = past;
    this.start = byte;
  }
}
