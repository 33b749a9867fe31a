/** A story as a table for the terminal: who moved, what happened, and what was then still in the buffers. */
import type {
  Action,
  Binding,
  DelayEvent,
  Event,
  Loss,
  Overtaken,
  Read,
  StepEvent,
  Store,
  Story,
  Write,
} from "../results/story.js";
import { stepName } from "../results/wording.js";

const HEADER = ["#", "process", "line", "step", "what happens", "pending stores"];
const RIGHT_ALIGNED = new Set([0, 2]);
const CELL_WIDTH = 44;
const PAGE_WIDTH = 100;

/** A cell may have several lines. */
type Row = readonly (readonly string[])[];

/** What the column "step" says of a transition. */
type Naming = (action: Action) => string;

/** A reordered access is no step from one state to the next. */
const byStates: Naming = (action) => ("overtakes" in action ? action.place!.text : stepName(action, "->"));

export function storyText(story: Story, naming: Naming = byStates): string {
  const { message, place, prefix, cycle } = story;
  const events = [...prefix, ...cycle];
  const buffering = events.some(({ pending }) => pending.length > 0);
  const rows = events.map((event, i) => rowOf(event, events[i - 1]?.pending ?? [], i >= prefix.length, naming));
  const [header, ...body] = table(
    [HEADER.map((title) => [title]), ...rows].map((row) => (buffering ? row : row.slice(0, -1))),
  );
  const repeats = cycle.length > 0 ? ["  -- from here on, the run repeats for ever --"] : [];
  const run = [...header, ...body.slice(0, prefix.length).flat(), ...repeats, ...body.slice(prefix.length).flat()];
  const lines = [
    message,
    ...(place ? [`  at ${place.file}:${place.line}:${place.column}`] : []),
    "",
    ...summary(
      "initially",
      story.initial.filter(({ value }) => value !== 0 && value !== "[]"),
      "all else is 0",
    ),
    ...(events.length > 0 ? ["", ...run] : []),
    ...(events.length > 0 && cycle.length === 0 ? ["", ...summary("finally", finalBindings(story))] : []),
  ];
  // Control characters would be commands to the terminal.
  return lines.map((line) => `${line.replace(/\p{Cc}/gu, "\ufffd")}\n`).join("");
}

function summary(title: string, bindings: readonly Binding[], ...more: string[]): string[] {
  const controlFirst = bindings.toSorted((a, b) => Number(b.kind === "control") - Number(a.kind === "control"));
  const lines = fill([...controlFirst.map(bindingText), ...more], PAGE_WIDTH - title.length - 2);
  return lines.map((line, i) => (i === 0 ? `${title}: ` : " ".repeat(title.length + 2)) + line);
}

/** Every control state, and whatever else the run has changed. */
function finalBindings({ initial, prefix }: Story): Binding[] {
  const latest = new Map(prefix.flatMap(({ changes }) => changes.map((change) => [change.name, change] as const)));
  return initial.flatMap((binding) => latest.get(binding.name) ?? (binding.kind === "control" ? binding : []));
}

export function bindingText({ kind, name, value }: Binding): string {
  return kind === "control" ? `${name}.${value}` : `${name} = ${value}`;
}

function rowOf(event: Event, pendingBefore: readonly Store[], inCycle: boolean, naming: Naming): Row {
  const number = [String(event.number)];
  const pending = pendingLines(event.pending);
  const shown = pending.join() === pendingLines(pendingBefore).join() ? [] : pending;
  if (event.kind === "stutter") return [number, [], [], ["(stutter)"], ["no process can move"], shown];
  if (event.kind === "delay") return [number, [], [], ["(delay)"], [delayText(event)], shown];
  if (event.kind === "flush") {
    const { location, value, event: issued, reissuedBy } = event.store;
    const origin = `from step ${issued}${inCycle && reissuedBy ? `, later from ${reissuedBy}` : ""}`;
    return [number, [event.process], [], ["(flush)"], [`${location} = ${value} reaches memory (${origin})`], shown];
  }
  const actions: Action[] = event.partner ? [event, event.partner] : [event];
  return [
    number,
    actions.map(({ process }, i) => (i === 0 ? process : `+ ${process}`)),
    actions.map(({ place }) => String(place?.line ?? "")),
    actions.map(naming),
    fill(happenings(event), CELL_WIDTH),
    shown,
  ];
}

export function delayText({ delay, time }: DelayEvent): string {
  return `time passes by ${delay}, to ${time}`;
}

function happenings(event: StepEvent): string[] {
  const own = event.partner ? undefined : `${event.process}->`;
  const others = event.changes
    .filter(({ kind }) => kind === "local" || kind === "channel")
    .map(bindingText)
    .map((text) => (own && text.startsWith(own) ? text.slice(own.length) : text));
  return [
    ...event.reads.flatMap((read) =>
      event.overtakes ? reorderedReadText(read) : readText(read, event.part !== undefined),
    ),
    ...event.writes.map(writeText),
    ...others,
    ...(event.overtakes ?? []).map((overtaken) => `OVERTAKES ${overtakenText(overtaken)}`),
    ...event.lost.map(lossText),
    ...(event.error ? [`FAILS: ${event.error}`] : []),
  ];
}

function overtakenText({ place, event }: Overtaken): string {
  return place.text + (event ? ` (step ${event})` : "");
}

function reorderedReadText({ location, value, shown, from }: Read): string {
  return `read ${location} == ${shown ?? value}${from === "buffer" ? " from own store" : ""}`;
}

/** A read is worth telling only if buffers make a difference to it, or if it is all that its part does. */
function readText(access: Read, alone: boolean): string[] {
  const { location, value, from } = access;
  const read = `${location} == ${value}${from === "buffer" ? " from own buffer" : ""}`;
  const newer = overlooked(access).map((store) => `${store.process} has ${store.value}`);
  if (newer.length > 0) return [`STALE read ${read} (${newer.join(", ")})`];
  return alone || from === "buffer" ? [`read ${read}`] : [];
}

/** Each other process's newest store to the location, if its value is not the one that was read. */
export function overlooked({ value, missed }: Read): Store[] {
  const newest = new Map(missed.map((store) => [store.process, store]));
  return [...newest.values()].filter((store) => store.value !== value);
}

function writeText({ location, value, shown, route }: Write): string {
  return `${location} = ${shown ?? value}${route === "direct" ? "" : ` (${route})`}`;
}

function lossText({ how, store }: Loss): string {
  return `LOST ${store.location} = ${store.value} of step ${store.event} (${how})`;
}

/** A line for each process, with its stores in the order of issue. */
function pendingLines(pending: readonly Store[]): string[] {
  const owners = [...new Set(pending.map(({ process }) => process))];
  const lines = owners.map((owner) => {
    const stores = pending.filter(({ process }) => process === owner).sort((a, b) => a.event - b.event);
    return `${owner}: ${stores.map(({ location, value }) => `${location}=${value}`).join(" ")}`;
  });
  return lines.length > 0 ? fill(lines, CELL_WIDTH, ";") : ["none"];
}

/** Joins the items into lines, which are longer than `width` only for a single long item. */
export function fill(items: readonly string[], width: number, separator = ","): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? item + separator : item;
    if (i > 0 && lines.at(-1)!.length + text.length < width) lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  });
  return lines;
}

/** The lines of each row. */
function table(rows: readonly Row[]): string[][] {
  const widths = rows[0].map((_, column) =>
    rows.flatMap((row) => row[column]).reduce((most, { length }) => Math.max(most, length), 0),
  );
  const pad = (text: string, column: number): string =>
    RIGHT_ALIGNED.has(column) ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  return rows.map((row) =>
    Array.from({ length: Math.max(...row.map(({ length }) => length)) }, (_, line) =>
      `  ${row.map((cell, column) => pad(cell[line] ?? "", column)).join("  ")}`.trimEnd(),
    ),
  );
}
