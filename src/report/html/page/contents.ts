import type { Chapter } from "../content.js";
import { element } from "./dom.js";

const SIGNS = { good: "✓", bad: "✕", open: "?", item: "↳" };
/** A longer list gets a filter. */
const SHORT_LIST = 6;

/** The verdict lines, from which the reader chooses a chapter. */
export class Contents {
  readonly node: HTMLElement;
  readonly filter?: HTMLInputElement;
  private readonly entries: readonly HTMLButtonElement[];
  private chosen = 0;

  constructor(
    private readonly chapters: readonly Chapter[],
    private readonly onChoose: (chapter: Chapter) => void,
  ) {
    this.entries = chapters.map(({ tone, title }, index) => {
      const entry = element(
        "button",
        `verdict ${tone}`,
        element("span", "sign", SIGNS[tone]),
        element("span", "", title),
      );
      return Object.assign(entry, { onclick: () => this.choose(index), disabled: chapters.length === 1 });
    });
    this.node = Object.assign(element("nav", "", this.entries), { ariaLabel: "Verdicts" });
    if (chapters.length <= SHORT_LIST) return;
    const filter = Object.assign(element("input"), { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
    filter.addEventListener("input", () => {
      const wanted = filter.value.toLowerCase();
      this.entries.forEach((entry, i) => (entry.hidden = !chapters[i].title.toLowerCase().includes(wanted)));
    });
    this.filter = filter;
  }

  choose(index: number): void {
    this.entries[this.chosen].ariaCurrent = null;
    this.chosen = index;
    this.entries[index].ariaCurrent = "true";
    this.entries[index].scrollIntoView({ block: "nearest" });
    this.onChoose(this.chapters[index]);
  }

  /** Goes to the nearest chapter that the filter lets through. */
  turn(direction: 1 | -1): void {
    let index = this.chosen + direction;
    while (this.entries[index]?.hidden) index += direction;
    if (this.entries[index]) this.choose(index);
  }
}
