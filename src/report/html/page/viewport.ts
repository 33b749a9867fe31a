import { element } from "./dom.js";

/** Drawn above and below what is in sight, in pixels. */
const MARGIN = 500;

/** A scrolling pane that holds elements only for the part in sight, so its content may be of any length. */
export class Viewport {
  readonly node: HTMLElement;
  private drawn = { top: 0, bottom: 0 };

  constructor(
    className: string,
    label: string,
    private readonly draw: (top: number, bottom: number) => void,
  ) {
    this.node = Object.assign(element("div", `viewport ${className}`), {
      tabIndex: 0,
      role: "region",
      ariaLabel: label,
    });
    this.node.addEventListener("scroll", () => {
      const { scrollTop, clientHeight } = this.node;
      if (scrollTop < this.drawn.top || scrollTop + clientHeight > this.drawn.bottom) this.redraw();
    });
  }

  redraw(): void {
    const { scrollTop, clientHeight } = this.node;
    this.drawn = { top: scrollTop - MARGIN, bottom: scrollTop + clientHeight + MARGIN };
    this.draw(this.drawn.top, this.drawn.bottom);
  }

  /** Scrolls no further than it must. The start of a stretch matters more than its end. */
  reveal(top: number, bottom: number): void {
    this.node.scrollTop = Math.min(top, Math.max(this.node.scrollTop, bottom - this.node.clientHeight));
  }
}
