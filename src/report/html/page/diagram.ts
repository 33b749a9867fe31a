import type { Timeline } from "../content.js";
import { element, sized, vector, withTooltip } from "./dom.js";
import { drawRow } from "./draw-row.js";
import { drawWire } from "./draw-wire.js";
import { type Lane, type Lanes, lanesOf } from "./lanes.js";
import { BANNER, type Row, rowsOf } from "./rows.js";
import { type Tracks, tracksOf } from "./tracks.js";
import { Viewport } from "./viewport.js";
import { type Wire, wiresOf } from "./wires.js";

/** Kept in sight above and below the current step, in pixels. Below the last, that shows how the run ends. */
const CONTEXT = { above: 60, below: 130 };

/** A lane for each process and one for memory, with time running down. */
export class Diagram {
  readonly viewport = new Viewport("diagram", "Trace", (top, bottom) => this.draw(top, bottom));
  private readonly tracks: Tracks;
  private readonly inSight = element("div", "in-sight");
  private lanes!: Lanes;
  private width = 0;
  private rows: readonly Row[] = [];
  private wires: readonly Wire[] = [];
  private position = 0;

  constructor(
    private readonly timeline: Timeline,
    onSelect: (position: number) => void,
  ) {
    this.tracks = tracksOf(timeline);
    this.inSight.addEventListener("click", ({ target }) => {
      const row = (target as Element).closest<HTMLElement>(".row");
      // A drag that selects text ends in a click too.
      if (row && getSelection()?.isCollapsed) onSelect(Number(row.dataset.position));
    });
  }

  /** Lays the lanes out for the pane's width. */
  fit(): void {
    const { timeline, tracks, viewport } = this;
    this.width = viewport.node.clientWidth;
    this.lanes = lanesOf(timeline, tracks, this.width);
    const rows = (this.rows = rowsOf(timeline, this.lanes.shared !== undefined));
    this.wires = wiresOf(timeline, rows, this.lanes, tracks);
    const height = rows.at(-1)!.bottom + BANNER;
    const names = this.eachLane(({ name }) => withTooltip(element("div", "lane-name", name)));
    const stripes = this.eachLane(() => element("div", "lane"));
    const sheet = element("div", "sheet", stripes, this.cycle(height), this.inSight);
    const parts = [element("div", "lane-names", names), sized(sheet, { height }), this.ending()];
    viewport.node.replaceChildren(...parts);
    viewport.redraw();
  }

  show(position: number): void {
    const { top, bottom } = this.rows[(this.position = position)];
    this.viewport.reveal(top - CONTEXT.above, bottom + CONTEXT.below);
    this.viewport.redraw();
  }

  private eachLane(draw: (lane: Lane) => HTMLElement): HTMLElement[] {
    const { processes, memory, shared } = this.lanes;
    return [...(shared ? [shared] : processes.values()), memory].map((lane) => {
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
    return element("div", "ending", element("p", "", text));
  }

  private draw(top: number, bottom: number): void {
    const { timeline, lanes, width, position } = this;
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
    const overlay = vector("svg", { viewBox: `0 ${top} ${width} ${bottom - top}` }, ...stacked);
    this.inSight.replaceChildren(...rows, sized(overlay, { top, width, height: bottom - top }));
  }
}
