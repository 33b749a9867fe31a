/**
 * A finite stand-in for one queue of any length. Each slot holds a store, and stands for one or more copies of it.
 * Slots are in the order of their last copies, newest first. `after` has a bit for each slot whose copy may come right
 * after a copy of this one, and `head` is the slot of the oldest copy. Unused slots are 0.
 */
import { all, any, assign, binary, conditional, FALSE, literal, not, TRUE } from "../../../src/model/build.js";
import type { Expr, VariableRef } from "../../../src/model/expression.js";
import type { Assignment, Type } from "../../../src/model/model.js";
import type { Owner } from "../buffer.js";
import { firstHit } from "../chains.js";

/** An `int` has this many bits for a mask. */
export const MAX_SLOTS = 15;

const PARTS = ["value", "place", "tag"] as const;
type Part = (typeof PARTS)[number];

/** Two stores are copies of each other if they agree in every part that the queue keeps. */
export type Store<T extends Expr = Expr> = { readonly [P in Part]?: T };

export interface Slot extends Store<VariableRef> {
  readonly after: VariableRef;
}

export interface Cells {
  readonly slots: readonly Slot[];
  readonly length: VariableRef;
  readonly head: VariableRef;
  /** Whether the last slot's store has been issued again since the last flush. Only fairness needs it. */
  readonly renewed?: VariableRef;
  /** Set for good when a store finds no slot. Absent if there is one for every store. */
  readonly overflowed?: VariableRef;
}

/** One way for the oldest copy to leave. */
export interface Pop {
  readonly guard: Expr;
  readonly effect: readonly Assignment[];
  /** Whether more copies of its store remain. */
  readonly repeats: boolean;
}

export function maskType(slots: number): Type {
  return slots > 8 ? "int" : "byte";
}

export class SummaryQueue {
  readonly empty: Expr;

  /** A store is merged with an equal one other than the newest only once there are `keep` slots. */
  constructor(
    readonly cells: Cells,
    private readonly keep: number,
  ) {
    this.empty = not(cells.length);
  }

  /** The queue of one element, where each cell is an array. */
  at(index: Expr): SummaryQueue {
    const { slots, length, head, renewed, overflowed } = this.cells;
    const indexed = <T extends object>(cells: T): T =>
      Object.fromEntries(Object.entries(cells).map(([name, cell]) => [name, cell && { ...cell, index }])) as T;
    const cells = { ...indexed({ length, head, renewed }), slots: slots.map(indexed), overflowed };
    return new SummaryQueue(cells, this.keep);
  }

  oldest(part: keyof Slot): Expr {
    return this.select(this.cells.head, part);
  }

  /** Moves the store's slot to the front, or adds one. Where `wanted` is false, nothing changes. */
  push(store: Store, wanted: Expr, scratch: Owner["scratch"]): Assignment[] {
    const { slots, length, head, renewed, overflowed } = this.cells;
    const [first] = slots;
    const last = slots.length - 1;
    const parts = PARTS.filter((part) => first[part]);
    const [slot, links] = [scratch("slot", "byte"), scratch("links", maskType(slots.length))];
    const flag = wanted === TRUE ? undefined : scratch("wanted", "byte");
    const made = flag ?? TRUE;
    const ifMade = (value: Expr, otherwise: Expr): Expr => (flag ? conditional(flag, value, otherwise) : value);
    const raise = (bit: VariableRef | undefined, conditions: Expr[]): Assignment[] =>
      bit ? [assign(bit, any([bit, all([made, ...conditions])]))] : [];
    const fits = (i: number): Expr => {
      const merges = i === 0 || i + 1 >= this.keep ? TRUE : binary(length, ">=", literal(this.keep));
      const equal = parts.map((part) => binary(slots[i][part]!, "==", store[part]!));
      return any([binary(length, "<=", literal(i)), all([merges, ...equal])]);
    };
    const choices = slots.slice(0, last).map((_, i) => ({ test: fits(i), value: literal(i) }));
    const shift = (to: Slot, i: number): Assignment[] => {
      const moves = binary(slot, ">", literal(i));
      return [
        ...[...parts, "after" as const].map((part) =>
          assign(to[part]!, conditional(moves, slots[i][part]!, to[part]!)),
        ),
        assign(to.after, this.renumbered(to.after, slot)),
      ];
    };
    const behind = conditional(binary(head, "<", slot), plusOne(head), head);
    return [
      ...(flag ? [assign(flag, wanted)] : []),
      assign(slot, ifMade(firstHit(choices, literal(last)), FALSE)),
      ...raise(overflowed, [binary(slot, "==", literal(last)), not(fits(last))]),
      ...raise(renewed, [binary(plusOne(slot), "==", length)]),
      assign(first.after, binary(first.after, "|", binary(all([made, binary(length, ">", FALSE)]), "<<", slot))),
      assign(links, this.select(slot, "after")),
      ...slots.slice(1).map(shift).reverse().flat(),
      ...parts.map((part) => assign(first[part]!, ifMade(store[part]!, first[part]!))),
      assign(first.after, this.renumbered(links, slot)),
      assign(head, conditional(binary(head, "==", slot), FALSE, behind)),
      assign(length, conditional(all([made, binary(slot, ">=", length)]), plusOne(slot), length)),
      ...zero([slot, links, flag]),
    ];
  }

  /** A queue that is empty has none enabled. */
  pops(): Pop[] {
    const { slots, length, head, renewed } = this.cells;
    const followers = this.oldest("after");
    const unions = slots.map((_, i) => union(slots.slice(0, i + 1).map(({ after }) => after)));
    const before = belowBit(head);
    /** Each slot leads to the next newer one, so slot `i` leads to the oldest if no gap on the way lacks a bridge. */
    const leadsBack = (i: number, count: Expr, within?: Expr): Expr => {
      if (i === slots.length - 1) return TRUE;
      const bridged = binary(within ? binary(unions[i], "&", within) : unions[i], ">>", literal(i + 1));
      return any([binary(count, "<=", literal(i + 1)), all([bridged, leadsBack(i + 1, count, within)])]);
    };
    const goesOnTo = (i: number, count: Expr, within?: Expr): Expr =>
      all([binary(count, ">", literal(i)), binary(followers, "&", literal(1 << i)), leadsBack(i, count, within)]);
    const removal = slots.slice(1).flatMap((slot, i) => {
      const stays = binary(head, ">", literal(i + 1));
      return [
        ...PARTS.flatMap((part) => (slot[part] ? assign(slot[part], conditional(stays, slot[part], FALSE)) : [])),
        assign(slot.after, conditional(stays, binary(slot.after, "&", before), FALSE)),
      ];
    });
    const [{ after }] = slots;
    const shorten = [assign(after, binary(after, "&", before)), ...removal, assign(length, head)];
    const turnTo = (i: number): Assignment[] => [assign(head, literal(i)), ...zero([renewed])];
    return [
      {
        guard: binary(length, "==", TRUE),
        effect: zero([...Object.values(slots[0]), length, renewed]),
        repeats: false,
      },
      ...slots.slice(1).map((_, i) => ({
        guard: all([binary(plusOne(head), "==", length), goesOnTo(i, head, before)]),
        effect: [...shorten, ...turnTo(i)],
        repeats: false,
      })),
      ...slots.map((_, i) => ({ guard: goesOnTo(i, length), effect: turnTo(i), repeats: true })),
    ];
  }

  clear(wanted: Expr): Assignment[] {
    const { slots, length, head, renewed } = this.cells;
    const cleared = zero([...slots.flatMap((slot): VariableRef[] => Object.values(slot)), length, head, renewed]);
    return wanted === TRUE ? cleared : cleared.map(({ target }) => assign(target, conditional(wanted, FALSE, target)));
  }

  private select(slot: Expr, part: keyof Slot): Expr {
    const [first, ...rest] = this.cells.slots.map((cells) => cells[part]!);
    const hits = rest.map((value, i) => ({ test: binary(slot, "==", literal(i + 1)), value }));
    return firstHit(hits, first);
  }

  /** The mask once that slot has moved to the front. The last `&` only tells range analysis how wide it is. */
  private renumbered(mask: Expr, slot: Expr): Expr {
    const { length } = this.cells.slots;
    if (length === 1) return mask;
    const older = binary(binary(mask, ">>", plusOne(slot)), "<<", plusOne(slot));
    const newer = binary(binary(mask, "&", belowBit(slot)), "<<", TRUE);
    const moved = binary(binary(mask, ">>", slot), "&", TRUE);
    return binary(union([older, newer, moved]), "&", literal(2 ** length - 1));
  }
}

export function zero(cells: readonly (VariableRef | undefined)[]): Assignment[] {
  return cells.flatMap((cell) => (cell ? [assign(cell, FALSE)] : []));
}

function union(masks: readonly Expr[]): Expr {
  return masks.reduce((a, b) => binary(a, "|", b));
}

function belowBit(bit: Expr): Expr {
  return binary(binary(TRUE, "<<", bit), "-", TRUE);
}

function plusOne(number: Expr): Expr {
  return binary(number, "+", TRUE);
}
