// Which writes came before the running code by cause, and not only in time.
//
// Code runs in segments: a callback, cut wherever an async function starts or suspends. A segment knows its past as one
// node of a graph. Only a write to a watched place, or the meeting of two different pasts, adds a node.

/** Later nodes have greater numbers. 0 is an empty past. */
export type CauseNode = number;

const CAPACITY = 2 ** 18;
const LONGEST_SEARCH = 20_000;

/** Two predecessors for each of the latest nodes. */
let predecessors: Float64Array | undefined;
let lastNode = 0;

function addNode(first: CauseNode, second: CauseNode): CauseNode {
  const at = 2 * (++lastNode % CAPACITY);
  predecessors ??= new Float64Array(2 * CAPACITY);
  predecessors[at] = first;
  predecessors[at + 1] = second;
  return lastNode;
}

export const join = (a: CauseNode, b: CauseNode): CauseNode => (a === b || b === 0 ? a : a === 0 ? b : addNode(a, b));

/** Also true where the graph has forgotten or is too large to tell, which keeps a finding back. */
export function precedes(earlier: CauseNode, later: CauseNode): boolean {
  const seen = new Set<CauseNode>();
  const pending = [later];
  while (pending.length > 0) {
    const node = pending.pop()!;
    if (node < earlier || seen.has(node)) continue;
    if (node === earlier || node <= lastNode - CAPACITY || seen.size > LONGEST_SEARCH) return true;
    seen.add(node);
    pending.push(predecessors![2 * (node % CAPACITY)], predecessors![2 * (node % CAPACITY) + 1]);
  }
  return false;
}

export class Segment {
  private ownNode: CauseNode = -1;

  /** `source` is the same for segments that one event woke, however many promises passed it on. */
  constructor(public node: CauseNode, readonly source: number) {}

  /** The node of a write in this segment. Whatever the segment causes comes after it, even what it has caused already. */
  noteWrite(): CauseNode {
    if (this.ownNode !== this.node) this.node = this.ownNode = addNode(this.node, 0);
    return this.node;
  }
}

/** The running segment. The platform replaces it at the start of each callback. */
export const present = { segment: new Segment(0, 0) };

export function splitSegment(): void {
  present.segment = new Segment(present.segment.node, present.segment.source);
}

/** What a platform does to follow causes from one callback to the next. */
export interface CauseTracker {
  /** Called before a write to a watched place, and when a task resumes. */
  touch?(): void;
  /** Set where promises cannot be followed, so that a task is taken to wait for each one that it starts. */
  readonly isCoarse: boolean;
}

/** The running task, as far as the platform needs to know. */
export interface Activity {
  isInTask(): boolean;
  /** A callback has ended, and with it any task that an exception left running. */
  reset(): void;
}
