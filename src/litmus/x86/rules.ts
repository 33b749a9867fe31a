// Which accesses of a thread stay in order on x86, for tests that are run by reordering and not through store buffers.

import type { Marked, Ordering, Rule, Rules } from "../paths/access.js";
import { coherence, fence } from "../paths/rules.js";
import type { Instruction, Operation } from "./instruction.js";

export const MFENCE: Ordering = { barriers: [fence("rw", "rw")] };
export const SFENCE: Ordering = { barriers: [fence("w", "w")] };
export const LOCKED: Ordering = { acquire: "strong", release: true };

const ALWAYS: readonly Rule[] = [
  coherence,
  ({ reads }) => reads,
  ({ marks }) => !!marks.acquire,
  (_, { marks }) => !!marks.release,
];

/** A non-temporal store may pass other stores, and be passed by them. */
const ordinary = ({ writes, marks }: Marked): boolean => writes && !marks.streaming;

export const PSO: Rules = { keep: ALWAYS };
export const TSO: Rules = { keep: [...ALWAYS, (earlier, later) => ordinary(earlier) && ordinary(later)] };

export function orderingOf(operation: Operation, locked: boolean): Pick<Instruction, "ordering" | "stripped"> {
  if (operation === "mfence") return { ordering: MFENCE, stripped: { remedies: ["fence"] } };
  if (operation === "sfence") return { ordering: SFENCE, stripped: { remedies: ["sfence"] } };
  return { ordering: locked ? LOCKED : { streaming: operation === "movnti" } };
}
