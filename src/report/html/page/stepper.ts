import { grouped } from "../../../results/wording.js";
import type { Timeline } from "../content.js";
import { button, element } from "./dom.js";

const PAGE = 20;

/** Keeps the current position, and has the controls that change it. */
export class Stepper {
  readonly node: HTMLElement;
  readonly keys: Readonly<Record<string, () => void>>;
  position = 0;
  private readonly slider = Object.assign(element("input"), { type: "range", ariaLabel: "Step" });
  private readonly status = Object.assign(element("output"), { ariaLive: "polite" });

  constructor(
    private readonly timeline: Timeline,
    private readonly onMove: (position: number) => void,
  ) {
    const { steps, loop } = timeline;
    const stale = steps.flatMap(({ cards }, i) =>
      cards.some(({ notes }) => notes.some(({ kind }) => kind === "stale")) ? [i + 1] : [],
    );
    const by = (distance: number) => (): void => this.go(this.position + distance);
    const [first, back, last] = [by(-Infinity), by(-1), by(Infinity)];
    const forward = (): void => this.go((this.position === steps.length ? (loop ?? this.position) : this.position) + 1);
    const nextStale = (): void => this.go(stale.find((at) => at > this.position) ?? stale[0] ?? this.position);
    const toCycle = (): void => this.go(loop === undefined ? this.position : loop + 1);
    this.keys = {
      ...{ ArrowDown: forward, ArrowRight: forward, j: forward, ArrowUp: back, ArrowLeft: back, k: back },
      ...{ Home: first, End: last, PageDown: by(PAGE), PageUp: by(-PAGE), s: nextStale, c: toCycle },
    };
    this.slider.max = String(steps.length);
    this.slider.addEventListener("input", () => this.go(this.slider.valueAsNumber));
    this.node = element(
      "div",
      "stepper",
      button("«", "Initial state (Home)", first),
      button("‹ Back", "Back (↑ or ←)", back),
      button("Next ›", "Next (↓ or →)", forward),
      button("»", "Last step (End)", last),
      this.slider,
      this.status,
      stale.length > 0 && button("Stale read", "Stale read: go to the next one (S)", nextStale),
      loop !== undefined && button("Cycle", "Cycle: go to its start (C)", toCycle),
    );
  }

  go(wanted: number): void {
    const { length } = this.timeline.steps;
    this.position = Math.max(0, Math.min(length, wanted));
    this.slider.valueAsNumber = this.position;
    this.status.value = `step ${grouped(this.position)} of ${grouped(length)}`;
    this.onMove(this.position);
  }
}
