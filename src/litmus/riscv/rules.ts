// Which accesses of a thread stay in order on RISC-V: the preserved program order of RVWMO, and that of Ztso.

import type { Barrier, Marked, Rule, Rules } from "../paths/access.js";
import { coherence, dependencies, fence } from "../paths/rules.js";

/** An annotation on a plain load or store is the weaker kind, which lets a release and a later acquire pass. */
const annotated = ({ access, marks }: Marked): boolean => !!access.atomic && !!(marks.acquire || marks.release);

const KEPT: readonly Rule[] = [
  coherence,
  ...dependencies("direct"),
  ({ marks }) => !!marks.acquire,
  (_, { marks }) => !!marks.release,
  (earlier, later) => annotated(earlier) && annotated(later),
  ({ access }, { source }) => source === access && !!access.atomic,
];

export const RVWMO: Rules = { keep: KEPT };

export const ZTSO: Rules = { keep: [...KEPT, ({ reads }) => reads, (_, { writes }) => writes] };

export const FENCE_TSO: Barrier = (earlier, later) => earlier.reads || fence("w", "w")(earlier, later, []);
