import { groupBy } from "../../../analysis/groups.js";
import type { Binding } from "../../../results/story.js";
import { counted } from "../../../results/wording.js";
import type { Span, Timeline } from "../content.js";
import { isPending } from "../spans.js";
import { element } from "./dom.js";

/** The control states, buffers and variables at one position. */
export class StatePanel {
  readonly node: HTMLElement;
  private readonly heading = element("h2");
  private readonly cells = new Map<string, HTMLElement>();
  private readonly buffers = new Map<string, HTMLElement>();

  constructor(private readonly timeline: Timeline) {
    const { initial, untouched, stores } = timeline;
    const owned = groupBy(initial, ({ kind, name }) => (kind === "local" ? `${name.split("->")[0]}->` : kind));
    const variables = (group: string, skip = 0): HTMLElement[] =>
      (owned.get(group) ?? []).map((binding) => this.cell(binding, `${binding.name.slice(skip)} = `));
    const row = (title: string, ...parts: HTMLElement[][]): HTMLElement =>
      element("tr", "", element("th", "", title), element("td", "", ...parts));
    const processes = (owned.get("control") ?? []).map((control) => {
      const { name } = control;
      const buffer = element("div", "buffer");
      this.buffers.set(name, buffer);
      const locals = variables(`${name}->`, name.length + 2);
      return row(name, [this.cell(control, "")], locals, stores.length > 0 ? [buffer] : []);
    });
    const table = element(
      "table",
      "",
      owned.has("global") && row("memory", variables("global")),
      owned.has("channel") && row("channels", variables("channel")),
      processes,
    );
    const rest =
      untouched > 0 && element("p", "", `Not shown: ${counted(untouched, "value")} that the run never touches.`);
    this.node = element("section", "panel state", this.heading, element("div", "body", table, rest));
  }

  show(position: number): void {
    const { initial, steps, stores } = this.timeline;
    const values = new Map(initial.map(({ name, value }) => [name, value]));
    for (const { changes } of steps.slice(0, position)) for (const { name, value } of changes) values.set(name, value);
    const changed = new Set(steps[position - 1]?.changes.map(({ name }) => name));
    for (const [name, cell] of this.cells) {
      const text = String(values.get(name));
      if (cell.lastChild!.textContent !== text) cell.lastChild!.textContent = text;
      cell.classList.toggle("changed", changed.has(name));
    }
    const pending = groupBy(
      stores.filter((store) => isPending(store, position)),
      ({ process }) => process,
    );
    const entry = ({ text, issued }: Span): HTMLElement =>
      Object.assign(element("span", issued === position ? "entry changed" : "entry", text), {
        title: `issued in step ${issued}`,
      });
    for (const [process, buffer] of this.buffers) {
      const entries = pending.get(process)?.map(entry);
      buffer.replaceChildren(element("span", "label", entries ? "buffer" : "buffer empty"), ...(entries ?? []));
    }
    this.heading.textContent = position === 0 ? "Initial state" : `After step ${position}`;
  }

  private cell({ kind, name }: Binding, label: string): HTMLElement {
    const cell = element("span", `cell ${kind}`, label, element("b"));
    this.cells.set(name, cell);
    return cell;
  }
}
