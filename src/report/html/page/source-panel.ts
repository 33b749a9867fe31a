import { groupBy } from "../../../analysis/groups.js";
import type { Source } from "../../../model/source.js";
import type { Mark } from "../content.js";
import { element, sized, withTooltip } from "./dom.js";
import { LINE } from "./rows.js";
import { Viewport } from "./viewport.js";

/** A longer line is cut short. */
const LONGEST_LINE = 5000;
/** Lines kept in sight around the current one. */
const CONTEXT = 3;

/** Splitting by it gives plain text, a comment and a keyword in turn. */
const TOKENS =
  /(\/\/.*|\/\*.*?(?:\*\/|$))|\b(accept|assert|async|byte|channel|commit|const|effect|guard|init|int|process|property|state|sync|system|trans)\b/;

/** A line's marks have an entry of their own above it, so that they hide no text. */
interface Entry {
  readonly number: number;
  readonly text: string;
  readonly marks?: readonly Mark[];
}

/** The user's text, with the placement and the current lines marked. */
export class SourcePanel {
  readonly node: HTMLElement;
  private readonly viewport = new Viewport("listing", "Source", (top, bottom) => this.draw(top, bottom));
  private readonly inSight = element("div", "in-sight");
  private readonly entries: readonly Entry[];
  private current: readonly number[] = [];

  constructor({ name, text }: Source, placement: readonly Mark[]) {
    const marksAt = groupBy(placement, ({ line }) => line);
    const lines = text.trimEnd().split(/\r\n?|\n/);
    this.entries = lines.flatMap((text, i) => {
      const [line, marks] = [{ number: i + 1, text }, marksAt.get(i + 1)];
      return marks ? [{ ...line, marks }, line] : line;
    });
    this.viewport.node.append(sized(element("div", "sheet", this.inSight), { height: this.entries.length * LINE }));
    this.node = element("section", "panel source", withTooltip(element("h2", "", name)), this.viewport.node);
  }

  /** Highlights some lines, and brings one into sight. */
  show(current: readonly number[], focus?: number): void {
    this.current = current;
    const index = this.entries.findLastIndex(({ number }) => number === focus);
    if (index >= 0) this.viewport.reveal("scrollTop", (index - CONTEXT) * LINE, (index + 1 + CONTEXT) * LINE);
    this.viewport.redraw();
  }

  private draw(top: number, bottom: number): void {
    const first = Math.max(0, Math.floor(top / LINE));
    const digits = String(this.entries.at(-1)!.number).length;
    const lines = this.entries.slice(first, Math.ceil(bottom / LINE)).map(({ number, text, marks }) => {
      const gutter = element("span", "number", String(marks ? "" : number).padStart(digits));
      const code = element("code", "", marks ? /^\s{0,40}/.exec(text)![0] : highlighted(text));
      const ariaCurrent = !marks && this.current.includes(number) ? "true" : null;
      return Object.assign(element("div", "line", gutter, code, marks?.map(drawMark)), { ariaCurrent });
    });
    sized(this.inSight, { top: first * LINE }).replaceChildren(...lines);
  }
}

function highlighted(text: string): (string | HTMLElement)[] {
  const shown = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)} …` : text;
  return shown
    .split(TOKENS)
    .map((part, i) => (part && i % 3 > 0 ? element("span", i % 3 === 1 ? "comment" : "keyword", part) : part));
}

function drawMark({ text, omitted }: Mark): HTMLElement {
  return element("span", omitted ? "mark omitted" : "mark", `▾ ${omitted ? "without " : ""}${text}`);
}
