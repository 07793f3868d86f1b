type Settings = Readonly<Record<string, unknown>>;

/**
 * How to run a workload. The empty plan is the baseline: real locks and barriers, on the default scheme's machine. A scheme's
 * config includes its machine, so plans can be compared only if they agree on that.
 */
export interface Plan {
  /** Indexes of the workload's locks, whose sections run as transactions. */
  readonly transactional?: Iterable<number>;
  /** Indexes of the workload's barriers, past which threads speculate. */
  readonly speculative?: Iterable<number>;
  /** These three override the defaults of the scheme's `parameters`, the signature's, and `SPECULATION_PARAMETERS`. */
  readonly schemeConfig?: Settings;
  readonly signatureConfig?: Settings;
  readonly speculationConfig?: Settings;
  readonly scheme?: string;
  readonly signature?: string;
}
