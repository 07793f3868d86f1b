// The objects that threads release and acquire, and which cell of memory holds which.
import { DATA_LIMIT, LINE_BYTES } from "./address-space.js";
import { type Address, type Episode, type Listener, Role, type Sync } from "./listener.js";
import type { Runner } from "./runners.js";

export class Meeting implements Episode {
  arrived = 0;
  departed = 0;
}

export class SyncObject implements Sync {
  /** For a lock. */
  holder: Runner | undefined = undefined;
  depth = 0;
  /** For a barrier. */
  meeting: Meeting | undefined = undefined;
  /** How many cells hold it, which is two while a collector moves it. */
  cells = 1;

  constructor(readonly role: Role, readonly address: Address) {}
}

/** The size is 0 for a waiter list. */
interface Cell {
  address: Address;
  size: number;
  sync: SyncObject;
}

const lineOf = (address: Address): number => (address / LINE_BYTES) | 0;

export class Syncs {
  private readonly cellsByLine = new Map<number, Cell[]>();
  private readonly freeLines: Address[] = [];
  private nextLine = DATA_LIMIT;

  constructor(private readonly listener: Listener) {}

  /** One that is not in the program's memory. */
  create(role = Role.Message): SyncObject {
    return new SyncObject(role, this.freeLines.pop() ?? (this.nextLine += LINE_BYTES));
  }

  forget(sync: SyncObject): void {
    this.listener.forget?.(sync);
    if (sync.address >= DATA_LIMIT) this.freeLines.push(sync.address);
  }

  /** The role counts only if the cell is new. */
  at(address: Address, size: number, role: Role): SyncObject {
    const cells = this.cellsIn(lineOf(address));
    for (const cell of cells) if (cell.address === address && cell.size === size) return cell.sync;
    const sync = size === 0 ? this.create(role) : new SyncObject(role, address);
    cells.push({ address, size, sync });
    return sync;
  }

  find(address: Address, size: number): SyncObject | undefined {
    return this.within(address, 1).find((cell) => cell.size === size)?.sync;
  }

  clear(address: Address, size: number): void {
    for (const cell of this.within(address, size)) {
      const cells = this.cellsIn(lineOf(cell.address));
      cells.splice(cells.indexOf(cell), 1);
      if (cells.length === 0) this.cellsByLine.delete(lineOf(cell.address));
      if (--cell.sync.cells === 0) this.forget(cell.sync);
    }
  }

  copy(from: Address, to: Address, size: number): void {
    const copies = this.within(from, size).map((cell) => ({ ...cell, address: cell.address - from + to }));
    for (const { sync } of copies) sync.cells++;
    this.clear(to, size);
    for (const cell of copies) this.cellsIn(lineOf(cell.address)).push(cell);
  }

  private cellsIn(line: number): Cell[] {
    let cells = this.cellsByLine.get(line);
    if (cells === undefined) this.cellsByLine.set(line, (cells = []));
    return cells;
  }

  private within(address: Address, size: number): Cell[] {
    const found: Cell[] = [];
    for (let line = lineOf(address); line <= lineOf(address + size - 1); line++) {
      for (const cell of this.cellsByLine.get(line) ?? []) if (cell.address >= address && cell.address < address + size) found.push(cell);
    }
    return found;
  }
}
