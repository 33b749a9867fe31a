import type { Chapter } from "../content.js";
import { element } from "./dom.js";

const SIGNS = { good: "✓", bad: "✕", open: "?", item: "↳" };
/** A longer list gets a filter. */
const SHORT_LIST = 6;

/** The verdict lines, from which the reader chooses a chapter. Only the chosen verdict shows its items. */
export class Contents {
  readonly node: HTMLElement;
  readonly filter?: HTMLInputElement;
  private readonly entries: readonly HTMLButtonElement[];
  /** For each chapter, that of its verdict. */
  private readonly verdicts: readonly number[];
  private chosen = 0;

  constructor(
    private readonly chapters: readonly Chapter[],
    private readonly onChoose: (chapter: Chapter) => void,
  ) {
    let verdict = 0;
    this.verdicts = chapters.map(({ tone }, index) => (tone === "item" ? verdict : (verdict = index)));
    this.entries = chapters.map(({ tone, title, sequel }, index) => {
      const text = element("span", "", title, sequel && [" ", element("span", `sequel ${sequel.tone}`, sequel.text)]);
      const entry = element("button", `verdict ${tone}`, element("span", "sign", SIGNS[tone]), text);
      return Object.assign(entry, { onclick: () => this.choose(index), disabled: chapters.length === 1 });
    });
    this.node = Object.assign(element("nav", "", this.entries), { ariaLabel: "Verdicts" });
    if (new Set(this.verdicts).size <= SHORT_LIST) return;
    this.filter = Object.assign(element("input"), { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
    this.filter.addEventListener("input", () => this.sift());
  }

  choose(index: number): void {
    this.entries[this.chosen].ariaCurrent = null;
    this.chosen = index;
    this.entries[index].ariaCurrent = "true";
    this.sift();
    for (const shown of [this.verdicts.lastIndexOf(this.verdicts[index]), index])
      this.entries[shown].scrollIntoView({ block: "nearest" });
    this.onChoose(this.chapters[index]);
  }

  private sift(): void {
    const { entries, verdicts, chosen } = this;
    const wanted = this.filter?.value.toLowerCase() ?? "";
    verdicts.forEach((verdict, i) => {
      const open = verdict === i || verdict === verdicts[chosen];
      entries[i].hidden = !open || !entries[verdict].textContent.toLowerCase().includes(wanted);
    });
  }

  /** Goes to the nearest chapter that the filter lets through. */
  turn(direction: 1 | -1): void {
    let index = this.chosen + direction;
    while (this.entries[index]?.hidden) index += direction;
    if (this.entries[index]) this.choose(index);
  }
}
