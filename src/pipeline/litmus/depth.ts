import type { Translation } from "../../litmus/x86/translate.js";
import { flatMap } from "../../model/lists.js";
import { itemKey, type Memory } from "../../model/placement.js";

/**
 * The most stores that one queue can hold at a time, unless a loop repeats one. This only says where to start: the
 * search itself tells whether a store met a full queue.
 */
export function depthNeeded({ test, sites, placement }: Translation, memory: Memory): number {
  const placed = new Set(placement.map(itemKey));
  const straight = test.threads.map((code) => code.every(({ operation }) => operation !== "jump"));
  const pending = new Map<string, number>();
  let depth = 1;
  sites.forEach(({ thread, instruction, mfence, lock }, i) => {
    if (thread !== sites[i - 1]?.thread || (straight[thread] && placed.has(itemKey(mfence[0])))) pending.clear();
    const written = instruction.locked ? [] : flatMap(lock, (item) => (item.kind === "atomic" ? [item.variable] : []));
    for (const queue of new Set(written.map((variable) => (memory === "pso" ? variable : "")))) {
      pending.set(queue, (pending.get(queue) ?? 0) + 1);
      depth = Math.max(depth, pending.get(queue)!);
    }
  });
  return depth;
}
