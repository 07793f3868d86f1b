// The caches as software sees them: `StateChk` (§4.1), and the bits and victim cache of AccB++ (§4.3).
import type { Line } from "../../../runtime/backends/machine/cache.js";
import { Coherence, type Core, DATA } from "../../../runtime/backends/machine/hierarchy.js";
import { Access } from "../../execution/listener.js";
import { Caches, type L1Config } from "../../machine/caches.js";
import { StateTable, Way } from "../../machine/state-table.js";
import { Sighting } from "../sighting.js";

export class Block extends Way {
  /** `lrd` and `lwr`. Each is set if it equals the core's generation, which makes a gang clear one increment. */
  readIn = 0;
  writtenIn = 0;
  /** For reports: the remote access that last downgraded it, if one has since it was granted. */
  readonly downgrader = new Sighting();
}

class CoreState {
  generation = 1;
  /** `dgd` is set if there are any. */
  readonly downgraded: Line[] = [];
  /** Oldest first. */
  readonly victims: Block[] = [];

  constructor(readonly blocks: StateTable<Block>) {}
}

export class Hardware {
  readonly caches: Caches;
  private readonly cores: CoreState[];
  private request = new Access();
  /** What the bus gave the request, or Invalid if it was a hit. */
  private granted = Coherence.Invalid;

  constructor(config: L1Config, private readonly victimBlocks: number) {
    this.caches = Caches.withoutL2(config, {
      granted: (_core, _line, _space, state) => void (this.granted = state),
      downgraded: (core, line, _, state) => this.downgrade(this.cores[core], this.cores[core].blocks.find(line)!, state !== Coherence.Invalid),
      leftCore: (core, line) => this.cores[core].blocks.evict(this.cores[core].blocks.find(line)!),
    });
    this.cores = Array.from({ length: config.cores }, (_, core) => new CoreState(new StateTable(config, () => new Block(), (block) => this.evicted(core, block))));
  }

  /** `StateChk`, where undefined is NotPresent. */
  stateCheck(core: Core, line: Line): Block | undefined {
    const { blocks, victims } = this.cores[core];
    return blocks.find(line) ?? victims.find((victim) => victim.line === line);
  }

  /** Whether `lwr` is set, or `lrd` if that is enough. */
  isMarked(core: Core, block: Block, writes: boolean): boolean {
    const { generation } = this.cores[core];
    return block.writtenIn === generation || (!writes && block.readIn === generation);
  }

  mark(core: Core, block: Block, writes: boolean): void {
    if (writes) block.writtenIn = this.cores[core].generation;
    else block.readIn = this.cores[core].generation;
  }

  /** One of the blocks that set `dgd`, which is clear once none is left. */
  takeDowngraded(core: Core): Line | undefined {
    return this.cores[core].downgraded.pop();
  }

  gangClear(core: Core): void {
    const state = this.cores[core];
    state.generation++;
    if (state.downgraded.length + state.victims.length > 0) state.downgraded.length = state.victims.length = 0;
  }

  access(core: Core, access: Access): Block {
    const line = access.address >> this.caches.lineShift;
    const { blocks, victims } = this.cores[core];
    this.request = access;
    this.granted = Coherence.Invalid as Coherence;
    // It leaves the victim cache first, so that the block which makes room for it cannot push it out.
    const index = victims.length === 0 || blocks.find(line) ? -1 : victims.findIndex((victim) => victim.line === line);
    const victim = index < 0 ? undefined : victims.splice(index, 1)[0];
    this.caches.access(core, access.address, access.writes);
    const block = blocks.fill(line);
    if (this.granted === Coherence.Invalid) return block;
    block.downgrader.size = 0;
    if (victim !== undefined) copyBits(victim, block);
    if (this.victimBlocks > 0) this.snoopVictims(core, line, access.writes);
    return block;
  }

  private snoopVictims(requester: Core, line: Line, writes: boolean): void {
    for (let core = 0; core < this.cores.length; core++) {
      if (core === requester) continue;
      for (const victim of this.cores[core].victims) {
        if (victim.line !== line || !victim.isValid) continue;
        if (writes || victim.downgrader.size === 0) this.downgrade(this.cores[core], victim, !writes);
        // The simulator knows nothing of this copy, and from Exclusive the requester could write in silence.
        if (this.granted === Coherence.Exclusive) this.caches.hierarchy.surrender(requester, line, DATA, Coherence.Shared);
      }
    }
  }

  private downgrade({ generation, downgraded }: CoreState, block: Block, staysValid: boolean): void {
    block.isValid = staysValid;
    block.downgrader.take(this.request);
    if (block.writtenIn === generation || (block.readIn === generation && !staysValid)) downgraded.push(block.line);
  }

  private evicted(core: Core, block: Block): void {
    const { victims } = this.cores[core];
    if (this.victimBlocks > 0 && this.isMarked(core, block, false)) {
      const victim = victims.length < this.victimBlocks ? new Block() : victims.shift()!;
      victim.line = block.line;
      victim.isValid = block.isValid;
      victim.downgrader.take(block.downgrader);
      copyBits(block, victim);
      victims.push(victim);
    }
    block.readIn = block.writtenIn = 0;
  }
}

function copyBits(from: Block, to: Block): void {
  to.readIn = from.readIn;
  to.writtenIn = from.writtenIn;
}
