import type { Site } from "../../abi.js";
import type { Address } from "../../memory/heap.js";
import type { AccessKind } from "../access.js";
import type { Shortcut } from "../backend.js";
import type { FastHistory } from "./history.js";
import type { Borrower, Epoch, Owner } from "./owner.js";
import { MARKS } from "./records.js";
import type { PermitTables } from "./tables.js";

const MAX_ELEMENT = 2 ** 31 - 1;
/** A report names the covering access in place of a later one, so covers are kept for views that are used a lot. */
const FAILURES_BEFORE_COVERS = 64;

/** The common path: the owner of a block marks its lane with two plain stores, unless the element is covered. */
export class OwnerShortcut implements Shortcut, Borrower {
  private coveredFrom = 0;
  private coveredTo = 0;
  private failures = 0;
  private readonly words: Int32Array;
  private readonly first: number;
  private readonly length: number;
  private readonly blockShift: number;
  private readonly mask: number;
  private readonly lastBlock: number;
  private table: Address;
  private epoch: Epoch;

  constructor(
    private readonly history: FastHistory,
    private readonly tables: PermitTables,
    private readonly owner: Owner,
    byteOffset: number,
    byteLength: number,
    private readonly shift: number,
    private readonly kind: AccessKind,
    private readonly usesCovers: boolean,
  ) {
    const { blocks } = history;
    const first = byteOffset / (1 << shift);
    this.words = blocks.words;
    this.first = first | 0;
    this.length = Math.max(0, Math.min(byteLength / (1 << shift), MAX_ELEMENT - first)) | 0;
    this.blockShift = blocks.shift - shift;
    this.mask = (1 << this.blockShift) - 1;
    this.lastBlock = blocks.blockOf(byteOffset + byteLength - 1);
    this.table = tables.of(kind, shift, this.lastBlock);
    this.epoch = owner.epoch;
  }

  tryAccess(index: number, site: Site): boolean {
    return typeof index === "number" && ((index < this.coveredTo && index >= this.coveredFrom) || this.tryMark(index, site));
  }

  giveBack(): void {
    this.coveredTo = 0;
  }

  private tryMark(index: number, site: Site): boolean {
    if (index >>> 0 !== index || index >= this.length) return false;
    const { words, epoch } = this;
    const element = (this.first + index) | 0;
    const permit = (this.table + ((element >> this.blockShift) << 1)) | 0;
    if (words[permit] !== epoch.token || site === 0) return false;
    const mark = (words[(permit + 1) | 0] + MARKS + ((element & this.mask) << 1)) | 0;
    words[(mark + 1) | 0] = site;
    words[mark] = epoch.time;
    return true;
  }

  /** Borrows a cover, or renews a permit from an earlier epoch. */
  tryAgain(index: number, site: Site): boolean {
    if (typeof index !== "number" || index >>> 0 !== index || index >= this.length || site === 0) return false;
    if (this.failures < FAILURES_BEFORE_COVERS) this.failures++;
    else if (this.usesCovers && this.borrow(index)) return true;
    const block = ((this.first + index) | 0) >> this.blockShift;
    const permit = (this.table + (block << 1)) | 0;
    if (this.epoch === this.owner.epoch && this.owner.renew(this.history, block, permit, this.words[permit])) return this.tryMark(index, site);
    // The table may have been outgrown.
    this.table = this.tables.of(this.kind, this.shift, this.lastBlock);
    this.epoch = this.owner.epoch;
    return false;
  }

  private borrow(index: number): boolean {
    const size = 1 << this.shift;
    const stretch = this.history.covers.around((this.first + index) * size, this.kind);
    if (stretch === undefined) return false;
    const from = Math.max(0, Math.ceil(stretch.start / size) - this.first) | 0;
    const to = Math.min(this.length, Math.floor(stretch.end / size) - this.first) | 0;
    if (index < from || index >= to) return false;
    if (this.coveredTo === 0) this.owner.lendCover(this);
    this.coveredFrom = from;
    this.coveredTo = to;
    return true;
  }
}
