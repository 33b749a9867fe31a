// The rules that architectures have in common, and the order that rules give to a path.

import type { Access, Barrier, Marked, Ordering, Rule, Rules } from "./access.js";
import type { Path } from "./path.js";
import { type Accesses, type Dependencies, union } from "./terms.js";

export const SEQUENTIAL: Rules = { keep: [() => true] };

export function overlap(a: Access, b: Access): boolean {
  return a.pieces.some((piece) => b.pieces.includes(piece));
}

/** A store waits for every earlier access to its location. */
export const coherence: Rule = (earlier, later) => later.writes && overlap(earlier.access, later.access);

/** `kind` says which dependencies hold a store back. Only direct ones hold back a load. */
export function dependencies(kind: keyof Dependencies): Rule[] {
  return [
    ({ access: { index } }, { access }) => access.address.direct.includes(index),
    ({ access: { index } }, { writes, access: { address, data, control, earlierAddresses } }) =>
      writes && [address, data, control, earlierAddresses].some((on) => on[kind].includes(index)),
    ({ access: { index } }, { access }) => access.pair === index,
    ({ access: { index } }, { source }) =>
      !!source && (source.address.direct.includes(index) || source.data.direct.includes(index)),
  ];
}

/** Each side is `r`, `w` or `rw`. */
export function fence(before: string, after: string): Barrier {
  const among = (kinds: string, { reads, writes }: Marked): boolean =>
    (reads && kinds !== "w") || (writes && kinds !== "r");
  return (earlier, later) => among(before, earlier) && among(after, later);
}

/** The stores that no other thread's store may part from their loads. */
export function indivisible({ accesses }: Path, { ownStoreDivides }: Rules): Access[] {
  const isDivided = (store: Access): boolean =>
    accesses.slice(store.pair, store.index).some((other) => other.stores.length > 0 && overlap(other, store));
  return accesses.filter((store) => store.pair !== undefined && !(ownStoreDivides && isDivided(store)));
}

/** For each access, the bits of those that are performed before it. The relation is transitive. */
export type Order = readonly bigint[];

export const bit = (index: number): bigint => 1n << BigInt(index);
export const has = (set: bigint, index: number): boolean => (set & bit(index)) !== 0n;

/** `orderings` has one entry for each instruction of the thread. */
export function orderOf({ accesses, visits }: Path, rules: Rules, orderings: readonly Ordering[]): Order {
  const marked = accesses.map((access): Marked => {
    const { loads, stores, instruction } = access;
    const source = loads[0]?.forwarded && accesses[loads[0].forwarded.access];
    return { access, marks: orderings[instruction], reads: loads.length > 0, writes: stores.length > 0, source };
  });
  const barriers = visits.flatMap(({ instruction, next, resolving }) =>
    (orderings[instruction].barriers ?? []).map((orders) => ({ orders, next, resolving })),
  );
  const order: bigint[] = [];
  marked.forEach((later, j) => {
    let before = 0n;
    let implied: Accesses = [];
    for (let i = j - 1; i >= 0; i--) {
      const earlier = marked[i];
      const kept =
        has(before, i) ||
        implied.includes(i) ||
        rules.keep.some((rule) => rule(earlier, later)) ||
        barriers.some(({ orders, next, resolving }) => i < next && next <= j && orders(earlier, later, resolving));
      if (!kept) continue;
      before |= bit(i) | order[i];
      implied = union(implied, rules.implied?.(earlier, later) ?? []);
    }
    order.push(before);
  });
  return order;
}
