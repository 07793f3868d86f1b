/** What resolved a check (Figure 10), from the cheapest. */
export const enum Source {
  Capability,
  LocalTable,
  RemoteTable,
  Buffer,
  Software,
}

export class Counters {
  /** By `Source`. */
  readonly checks = [0, 0, 0, 0, 0];
  /** Software checks for which the primary line was not cached. */
  misses = 0;
  rejections = 0;
  drains = 0;
  evictions = 0;
  /** Times that a line went to 1:1 mode. */
  shortenings = 0;
  predictedBytes = 0;
  residenceSwitches = 0;
  /** On top of those of the data's own accesses. */
  cycles = 0;
}
