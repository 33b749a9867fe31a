import type { Timeline } from "../content.js";
import { element, sized, vector, withTooltip } from "./dom.js";
import { drawRow } from "./draw-row.js";
import { drawWire } from "./draw-wire.js";
import { type Lane, type Lanes, lanesOf, NUMBER_WIDTH } from "./lanes.js";
import { BANNER, type Row, rowsOf } from "./rows.js";
import { type Tracks, tracksOf } from "./tracks.js";
import { Viewport } from "./viewport.js";
import { type Wire, wiresOf } from "./wires.js";

/** Kept in sight above and below the current step, in pixels. Below the last, that shows how the run ends. */
const CONTEXT = { above: 60, below: 130 };

/** A lane for each process and one for memory, with time running down. */
export class Diagram {
  readonly viewport = new Viewport("diagram", "Trace", (top, bottom) => this.draw(top, bottom));
  private readonly rows: readonly Row[];
  private readonly tracks: Tracks;
  private readonly inSight = element("div", "in-sight");
  private lanes!: Lanes;
  private wires: readonly Wire[] = [];
  private position = 0;

  constructor(
    private readonly timeline: Timeline,
    onSelect: (position: number) => void,
  ) {
    this.rows = rowsOf(timeline);
    this.tracks = tracksOf(timeline);
    this.inSight.addEventListener("click", ({ target }) => {
      const row = (target as Element).closest<HTMLElement>(".row");
      // A drag that selects text ends in a click too.
      if (row && getSelection()?.isCollapsed) onSelect(Number(row.dataset.position));
    });
  }

  /** Lays the lanes out for the pane's width. */
  fit(): void {
    const { timeline, rows, tracks, viewport } = this;
    this.lanes = lanesOf(timeline, tracks, viewport.node.clientWidth);
    this.wires = wiresOf(timeline, rows, this.lanes, tracks);
    const { width } = this.lanes;
    const height = rows.at(-1)!.bottom + BANNER;
    const names = this.eachLane(({ name }) => withTooltip(element("div", "lane-name", name)));
    const stripes = this.eachLane(() => element("div", "lane"));
    const sheet = element("div", "sheet", stripes, this.cycle(height), this.inSight);
    const parts = [element("div", "lane-names", names), sized(sheet, { height }), this.ending()];
    viewport.node.replaceChildren(sized(element("div", "", parts), { width }));
    viewport.redraw();
  }

  show(position: number): void {
    const { top, bottom, cards, flush } = this.rows[(this.position = position)];
    const { processes, memory } = this.lanes;
    const lane = flush === undefined ? processes.get(cards[0]?.card.process) : memory;
    this.viewport.reveal("scrollTop", top - CONTEXT.above, bottom + CONTEXT.below);
    if (lane) this.viewport.reveal("scrollLeft", lane.left - NUMBER_WIDTH, lane.left + lane.width + NUMBER_WIDTH / 4);
    this.viewport.redraw();
  }

  private eachLane(draw: (lane: Lane) => HTMLElement): HTMLElement[] {
    const { processes, memory } = this.lanes;
    return [...processes.values(), memory].map((lane) => {
      const node = sized(draw(lane), { left: lane.left, width: lane.width });
      node.classList.toggle("memory", lane === memory);
      return node;
    });
  }

  private cycle(end: number): HTMLElement | undefined {
    const { loop } = this.timeline;
    if (loop === undefined) return undefined;
    const top = this.rows[loop].bottom;
    return sized(element("div", "cycle", element("span", "", "↻ repeats for ever")), { top, height: end - top });
  }

  private ending(): HTMLElement {
    const { loop, message } = this.timeline;
    const text = loop === undefined ? message : `back to step ${loop + 1}: ${message}`;
    return sized(element("div", "ending", element("p", "", text)), { width: this.viewport.node.clientWidth });
  }

  private draw(top: number, bottom: number): void {
    const { timeline, lanes, position } = this;
    const rows = this.rows
      .filter((row) => row.bottom > top && row.top < bottom)
      .map((row) =>
        Object.assign(drawRow(row, timeline, lanes), { ariaCurrent: row.position === position ? "step" : null }),
      );
    const wires = this.wires
      .filter(({ points }) => points.some(([, y]) => y > top) && points.some(([, y]) => y < bottom))
      .map((wire) => {
        const node = drawWire(wire, top, bottom);
        node.classList.toggle("active", wire.positions.includes(position));
        return node;
      });
    // Rings go on top of the wires that they mark.
    const stacked = wires.toSorted((a, b) => Number(a.matches(".miss")) - Number(b.matches(".miss")));
    const overlay = vector("svg", { viewBox: `0 ${top} ${lanes.width} ${bottom - top}` }, ...stacked);
    this.inSight.replaceChildren(...rows, sized(overlay, { top, width: lanes.width, height: bottom - top }));
  }
}
