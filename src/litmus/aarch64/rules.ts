// Which accesses of a thread stay in order on AArch64. This is the model of herd7 7.58.

import type { Barrier, Marked, Rules } from "../paths/access.js";
import { coherence, dependencies, fence } from "../paths/rules.js";
import { join } from "../paths/terms.js";

/** An atomic whose result goes to the zero register does not count as a load for ordering. */
const loads = ({ reads, access }: Marked): boolean => reads && !access.discards;
const acquires = (one: Marked): boolean => loads(one) && !!one.marks.acquire;
const releases = ({ writes, marks }: Marked): boolean => writes && !!marks.release;

export const RULES: Rules = {
  keep: [
    coherence,
    ...dependencies("picked"),
    (earlier) => acquires(earlier),
    (_, later) => releases(later),
    (earlier, later) => releases(earlier) && acquires(later) && later.marks.acquire === "strong",
    // The store of an atomic that is both an acquire and a release.
    (earlier) => releases(earlier) && !!earlier.marks.acquire && !earlier.access.discards,
    ({ access }, later) => acquires(later) && later.source?.pair === access.index,
  ],
  // Whatever a store waits for, it also waits for the loads that picked that.
  implied: ({ access: { address, data }, source }, { writes }) =>
    writes ? [address, data, ...(source ? [source.address, source.data] : [])].reduce(join).picked : [],
  ownStoreDivides: true,
};

/** A load may have what an atomic without a result stores before that atomic has read, so a barrier orders neither. */
const afterLoads: Barrier = (earlier) => loads(earlier) && !earlier.access.echoes;

export const BARRIERS = {
  "dmb.sy": fence("rw", "rw"),
  "dmb.ld": afterLoads,
  "dmb.st": fence("w", "w"),
  "dsb.sy": fence("rw", "rw"),
  "dsb.ld": afterLoads,
  "dsb.st": fence("w", "rw"),
  isb: ({ access }, _, resolving) => resolving.includes(access.index),
} satisfies Record<string, Barrier>;
