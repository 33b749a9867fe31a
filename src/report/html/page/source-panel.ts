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

/** The user's text, with the placement and the current lines marked. */
export class SourcePanel {
  readonly node: HTMLElement;
  private readonly viewport = new Viewport("listing", "Source", (top, bottom) => this.draw(top, bottom));
  private readonly inSight = element("div", "in-sight");
  private readonly lines: readonly string[];
  private readonly marks: ReadonlyMap<number, readonly Mark[]>;
  private current: readonly number[] = [];

  constructor({ name, text }: Source, marks: readonly Mark[]) {
    this.lines = text.trimEnd().split(/\r\n?|\n/);
    this.marks = groupBy(marks, ({ line }) => line);
    this.viewport.node.append(sized(element("div", "sheet", this.inSight), { height: this.lines.length * LINE }));
    this.node = element("section", "panel source", withTooltip(element("h2", "", name)), this.viewport.node);
  }

  /** Highlights some lines, and brings one into sight. */
  show(current: readonly number[], focus: number | undefined = current[0]): void {
    this.current = current;
    if (focus) this.viewport.reveal("scrollTop", (focus - 1 - CONTEXT) * LINE, (focus + CONTEXT) * LINE);
    this.viewport.redraw();
  }

  private draw(top: number, bottom: number): void {
    const first = Math.max(0, Math.floor(top / LINE));
    const lines = this.lines.slice(first, Math.ceil(bottom / LINE)).map((text, i) => this.line(first + i + 1, text));
    sized(this.inSight, { top: first * LINE }).replaceChildren(...lines);
  }

  private line(number: number, text: string): HTMLElement {
    const shown = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)} …` : text;
    const tokens = shown
      .split(TOKENS)
      .map((part, i) => (part && i % 3 > 0 ? element("span", i % 3 === 1 ? "comment" : "keyword", part) : part));
    const marks = this.marks
      .get(number)
      ?.map(({ text, omitted }) =>
        element("span", omitted ? "mark omitted" : "mark", omitted ? `without ${text}` : text),
      );
    const gutter = element("span", "number", String(number).padStart(String(this.lines.length).length));
    const node = element("div", "line", gutter, element("code", "", tokens), marks && element("span", "marks", marks));
    return Object.assign(node, { ariaCurrent: this.current.includes(number) ? "true" : null });
  }
}
