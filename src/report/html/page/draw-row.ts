import type { Note, Timeline } from "../content.js";
import { element, sized, withTooltip } from "./dom.js";
import { type Lanes, reachesMemory, TAGS } from "./lanes.js";
import { LINE, middle, type PlacedCard, type Row } from "./rows.js";

/** The golden angle keeps any number of hues apart. */
const [FIRST_HUE, HUE_STEP] = [170, 137.5];

/** The step's number, its cards, and what it puts in memory. */
export function drawRow(row: Row, { steps, stores }: Timeline, lanes: Lanes): HTMLElement {
  const { memory, numberWidth } = lanes;
  const { position, top, bottom, cards, flush } = row;
  const inMemory = (kind: string, text: string, y: number): HTMLElement => {
    const box = { left: memory.left, width: memory.width, top: y - top - LINE / 2 };
    return sized(withTooltip(element("div", `pill ${kind}`, text)), box);
  };
  const writes = cards.flatMap(({ notes }) => notes).filter(({ note }) => reachesMemory(note.kind));
  const idle = cards.length === 0 && flush === undefined;
  const delay = steps[position - 1]?.delay;
  const node = element(
    "div",
    "row",
    sized(element("span", "number", String(position)), { width: numberWidth - 6 }),
    idle &&
      element("span", delay ? "delay" : "aside", delay ?? (position === 0 ? "initial state" : "no process can move")),
    cards.map((card) => drawCard(card, lanes, top)),
    writes.map(({ note, y }) => inMemory("write", note.text, y)),
    flush !== undefined && inMemory("flush", stores[flush].text, middle(row)),
  );
  node.dataset.position = String(position);
  return sized(node, { top, height: bottom - top });
}

/** In a shared lane, a card names its process where it would name its line. */
function drawCard({ card, top, height }: PlacedCard, { processes, shared }: Lanes, rowTop: number): HTMLElement {
  const { process, title, line, notes } = card;
  const { left, width } = processes.get(process)!;
  const where = shared
    ? element("span", "who", process)
    : line !== undefined && element("span", "where", `line ${line}`);
  const heading = element("div", "heading", withTooltip(element("span", "text", title)), where);
  const node = element("div", "card", heading, notes.map(drawNote));
  if (shared) node.style.setProperty("--hue", String(FIRST_HUE + HUE_STEP * [...processes.keys()].indexOf(process)));
  return sized(node, { left, width, top: top - rowTop, height });
}

function drawNote({ kind, text }: Note): HTMLElement {
  const tag = TAGS[kind] && element("span", "tag", TAGS[kind]);
  return element("div", `note ${kind}`, withTooltip(element("span", "text", text)), tag);
}
