import type { Note, Timeline } from "../content.js";
import { element, sized, withTooltip } from "./dom.js";
import { type Lane, type Lanes, NUMBER_WIDTH, reachesMemory, TAGS } from "./lanes.js";
import { LINE, middle, type PlacedCard, type Row } from "./rows.js";

/** The step's number, its cards, and what it puts in memory. */
export function drawRow(row: Row, { steps, stores }: Timeline, { processes, memory }: Lanes): HTMLElement {
  const { position, top, bottom, cards, flush } = row;
  const inMemory = (kind: string, text: string, y: number): HTMLElement => {
    const box = { left: memory.left, width: memory.width, top: y - top - LINE / 2 };
    return sized(withTooltip(element("div", `pill ${kind}`, text)), box);
  };
  const writes = cards.flatMap(({ notes }) => notes).filter(({ note }) => reachesMemory(note.kind));
  const idle = cards.length === 0 && flush === undefined;
  const node = element(
    "div",
    "row",
    sized(element("span", "number", String(position)), { width: NUMBER_WIDTH - 8 }),
    idle &&
      element("span", "aside", position === 0 ? "initial state" : (steps[position - 1].delay ?? "no process can move")),
    cards.map((card) => drawCard(card, processes.get(card.card.process)!, top)),
    writes.map(({ note, y }) => inMemory("write", note.text, y)),
    flush !== undefined && inMemory("flush", stores[flush].text, middle(row)),
  );
  node.dataset.position = String(position);
  return sized(node, { top, height: bottom - top });
}

function drawCard({ card, top, height }: PlacedCard, { left, width }: Lane, rowTop: number): HTMLElement {
  const { title, line, notes } = card;
  const where = line !== undefined && element("span", "where", `line ${line}`);
  const heading = element("div", "heading", withTooltip(element("span", "text", title)), where);
  return sized(element("div", "card", heading, notes.map(drawNote)), { left, width, top: top - rowTop, height });
}

function drawNote({ kind, text }: Note): HTMLElement {
  const tag = TAGS[kind] && element("span", "tag", TAGS[kind]);
  return element("div", `note ${kind}`, withTooltip(element("span", "text", text)), tag);
}
