import type { Source } from "../../../model/source.js";
import type { Chapter, Report, Timeline } from "../content.js";
import { Diagram } from "./diagram.js";
import { element } from "./dom.js";
import { legend } from "./legend.js";
import { SourcePanel } from "./source-panel.js";
import { StatePanel } from "./state-panel.js";
import { Stepper } from "./stepper.js";

export interface ChapterView {
  readonly parts: readonly HTMLElement[];
  readonly keys: Stepper["keys"];
  /** Draws for the room that the parts have. They must be in the document. */
  fit(): void;
}

export function chapterView(chapter: Chapter, command: Report["command"], source?: Source): ChapterView {
  const { marks, timeline, remarks, facts = [], table } = chapter;
  const overflow = command === "litmus" ? "grow" : marks.length > 0 && !timeline ? "fold" : "scroll";
  const listing = source && new SourcePanel(source, marks, overflow);
  const focus = (marks.find(({ omitted }) => omitted) ?? marks[0])?.line;
  if (timeline) return traceView(chapter, timeline, listing, focus);
  const terms = facts.flatMap(([label, text]) => [element("dt", "", label), element("dd", "", text)]);
  const body = element("div", "body", table && tableOf(table), paragraphs(remarks), element("dl", "", terms));
  const findings = element("section", "panel findings", element("h2", "", "Result"), body);
  const fit = (): void => {
    listing?.fit();
    listing?.show([], focus);
  };
  return { parts: listing ? [findings, element("aside", "wide", listing.node)] : [findings], keys: {}, fit };
}

function traceView(
  { remarks, facts = [], table }: Chapter,
  timeline: Timeline,
  listing?: SourcePanel,
  focus?: number,
): ChapterView {
  const state = new StatePanel(timeline);
  const diagram = new Diagram(timeline, (position) => stepper.go(position));
  const stepper = new Stepper(timeline, (position) => {
    const lines = linesAt(timeline, position);
    state.show(position);
    diagram.show(position);
    listing?.show(lines, lines[0] ?? (position === 0 ? focus : undefined));
  });
  const setting = facts.length > 0 && element("p", "setting", facts.map((fact) => fact.join(": ")).join(" · "));
  const notice = element("div", "remarks", setting, paragraphs(remarks));
  const trace = element("section", "panel trace", stepper.node, notice, diagram.viewport.node, legend(timeline));
  const outcomes = table && element("section", "panel outcomes", element("div", "body", tableOf(table)));
  const fit = (): void => {
    listing?.fit();
    diagram.fit();
    stepper.go(stepper.position);
  };
  return { parts: [trace, element("aside", "", outcomes, state.node, listing?.node)], keys: stepper.keys, fit };
}

/** The lines of the step's transitions; for a flush, that of the store; and at the end, that of the broken claim. */
function linesAt({ steps, stores, line }: Timeline, position: number): number[] {
  const { cards = [], flush } = steps[position - 1] ?? {};
  const store = flush === undefined ? undefined : stores[flush];
  const acting = store ? steps[store.issued - 1].cards.filter(({ process }) => process === store.process) : cards;
  const lines = [...acting.map((card) => card.line), position === steps.length ? line : undefined];
  return lines.filter((number) => number !== undefined);
}

function paragraphs(remarks: readonly string[]): HTMLElement[] {
  return remarks.map((remark) => element("p", "", remark));
}

function tableOf(rows: NonNullable<Chapter["table"]>): HTMLElement {
  const cells = rows.map((row, i) => row.map((text) => element(i === 0 ? "th" : "td", "", text)));
  return element(
    "table",
    "facts",
    cells.map((row) => element("tr", "", row)),
  );
}
