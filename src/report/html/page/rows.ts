// The vertical layout. Time runs down, and no two things in a step share a line, so a level wire crosses no card.

import type { Card, Note, Timeline } from "../content.js";

export const LINE = 20;
const CARD_PADDING = 3;
const GAP = 5;
/** The height of the banner above the cycle, and of the space in which wires end below the last step. */
export const BANNER = 34;

export interface PlacedCard {
  readonly card: Card;
  readonly top: number;
  readonly height: number;
  /** Each with the middle of its line. */
  readonly notes: readonly { readonly note: Note; readonly y: number }[];
}

export interface Row {
  readonly position: number;
  readonly top: number;
  readonly bottom: number;
  readonly cards: readonly PlacedCard[];
  readonly flush?: number;
}

/** One for each position. The two cards of a rendezvous are `stacked` if they cannot stand side by side. */
export function rowsOf({ steps, loop }: Timeline, stacked: boolean): Row[] {
  const plain = LINE + 2 * GAP;
  const rows: Row[] = [{ position: 0, top: 0, bottom: plain, cards: [] }];
  steps.forEach((step, i) => {
    const top = rows[i].bottom + (i === loop ? BANNER : 0);
    const cards: PlacedCard[] = [];
    for (const card of step.cards) {
      // Side by side, a receiver's title is level with the sender's last note.
      const drop = cards.length === 0 ? 0 : stacked ? cards[0].height : LINE * cards[0].notes.length;
      cards.push(placed(card, top + GAP + drop));
    }
    const last = cards.at(-1);
    const bottom = last ? last.top + last.height + GAP : top + plain;
    rows.push({ position: i + 1, top, bottom, cards, flush: step.flush });
  });
  return rows;
}

function placed(card: Card, top: number): PlacedCard {
  const notes = card.notes.map((note, i) => ({ note, y: top + CARD_PADDING + LINE * (i + 1.5) }));
  return { card, top, height: LINE * (notes.length + 1) + 2 * CARD_PADDING, notes };
}

export function middle({ top, bottom }: Row): number {
  return (top + bottom) / 2;
}
