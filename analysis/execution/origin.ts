import type { AccessKind } from "../../runtime/backends/access.js";

/**
 * Who did something and where, as one double, so that a model can keep it beside its metadata for reports. It takes no
 * modelled space. From the top: 29 bits of site, 20 of the trace's thread number, and 4 of `AccessKind`.
 */
export type Origin = number;

const THREADS = 2 ** 20;
const KINDS = 16;

/** A thread whose number does not fit becomes 0, which is unknown. */
export const originOf = (site: number, thread: number, kind: AccessKind = 0): Origin => (site * THREADS + (thread < THREADS ? thread : 0)) * KINDS + kind;

export const siteOf = (origin: Origin): number => Math.floor(origin / (THREADS * KINDS));
export const recordedThreadOf = (origin: Origin): number => Math.floor(origin / KINDS) % THREADS;
export const kindOf = (origin: Origin): AccessKind => origin % KINDS;
