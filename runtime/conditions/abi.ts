/** What code that is rewritten for `--if-conditions` may call. */
export type ConditionChecks = object;
