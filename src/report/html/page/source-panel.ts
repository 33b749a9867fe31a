import type { Source } from "../../../model/source.js";
import { counted } from "../../../results/wording.js";
import type { Mark } from "../content.js";
import { button, CHARACTER, element, sized } from "./dom.js";
import { entriesOf, type Entry, linesOf } from "./listing.js";
import { LINE } from "./rows.js";
import { Viewport } from "./viewport.js";

/** Lines kept in sight around the current one. */
const CONTEXT = 3;
/** The room that a panel which scrolls has at least, and that another grows to at most. */
const [LEAST_ROWS, MOST_ROWS] = [12, 300];
/** Beside the line numbers and the text, in pixels. */
const MARGINS = 28;

/** Splitting by it gives plain text, a comment and a keyword in turn. */
const TOKENS =
  /(\/\/.*|\/\*.*?(?:\*\/|$))|\b(accept|assert|async|byte|channel|clock|commit|const|effect|guard|init|int|invariant|process|property|state|sync|system|trans)\b/;

/** What a panel does with more lines than it has room for. Folding keeps only those with marks. */
export type Overflow = "scroll" | "grow" | "fold";

/** The user's text, with the placement and the current lines marked. */
export class SourcePanel {
  readonly node: HTMLElement;
  private readonly viewport = new Viewport("listing", "Source", (top, bottom) => this.draw(top, bottom));
  private readonly inSight = element("div", "in-sight");
  private readonly sheet = element("div", "sheet", this.inSight);
  private readonly lines: readonly string[];
  private readonly digits: number;
  private entries: readonly Entry[] = [];
  private current: readonly number[] = [];

  constructor(
    { name, text }: Source,
    private readonly marks: readonly Mark[],
    private overflow: Overflow,
  ) {
    this.lines = linesOf(text);
    this.digits = String(this.lines.length).length;
    this.viewport.node.append(this.sheet);
    this.node = element("section", "panel source", element("h2", "", name), this.viewport.node);
  }

  /** Lays the lines out for the pane's width. */
  fit(): void {
    const { lines, marks, viewport } = this;
    const columns = Math.max(20, Math.floor((viewport.node.clientWidth - MARGINS) / CHARACTER) - this.digits);
    const whole = entriesOf(lines, marks, columns, false);
    const folded = this.overflow === "fold" && whole.length * LINE > viewport.node.clientHeight;
    this.entries = folded ? entriesOf(lines, marks, columns, true) : whole;
    sized(this.sheet, { height: this.entries.length * LINE });
    const most = this.overflow === "scroll" ? LEAST_ROWS : MOST_ROWS;
    sized(viewport.node, { "min-height": Math.min(this.entries.length, most) * LINE });
  }

  /** Highlights some lines, and brings one into sight. */
  show(current: readonly number[], focus?: number): void {
    this.current = current;
    const index = this.entries.findIndex((entry) => entry.kind === "code" && entry.number === focus);
    if (index >= 0) this.viewport.reveal((index - CONTEXT) * LINE, (index + 1 + CONTEXT) * LINE);
    this.viewport.redraw();
  }

  private unfold(): void {
    this.overflow = "scroll";
    this.fit();
    this.show(this.current, this.marks[0].line);
  }

  private draw(top: number, bottom: number): void {
    const first = Math.max(0, Math.floor(top / LINE));
    const lines = this.entries.slice(first, Math.ceil(bottom / LINE)).map((entry) => {
      const code = entry.kind === "code" ? entry : undefined;
      const gutter = element("span", "number", String(code?.from === 0 ? code.number : "").padStart(this.digits));
      const ariaCurrent = code && this.current.includes(code.number) ? "true" : null;
      return Object.assign(element("div", "line", gutter, this.contentOf(entry)), { ariaCurrent });
    });
    sized(this.inSight, { top: first * LINE }).replaceChildren(...lines);
  }

  private contentOf(entry: Entry): HTMLElement[] {
    switch (entry.kind) {
      case "code":
        return [element("code", "", highlighted(entry.text, entry.from, entry.to))];
      case "mark":
        return [element("code", "", " ".repeat(entry.indent)), drawMark(entry.mark)];
      case "fold":
        return [button(`⋯ ${counted(entry.count, "line")}`, "Show the whole source", () => this.unfold())];
    }
  }
}

function highlighted(text: string, from: number, to: number): (string | HTMLElement)[] {
  let end = 0;
  return text.split(TOKENS).map((token = "", i) => {
    const start = end;
    end += token.length;
    const part = text.slice(Math.max(start, from), Math.min(end, to));
    return part && i % 3 > 0 ? element("span", i % 3 === 1 ? "comment" : "keyword", part) : part;
  });
}

function drawMark({ text, omitted }: Mark): HTMLElement {
  return element("span", omitted ? "mark omitted" : "mark", `▾ ${omitted ? "without " : ""}${text}`);
}
