// The horizontal layout. Memory lies in the middle, and each process has its gutter on the side that faces it.
// Where that does not fit, the processes share one lane, and their gutters lie between it and memory.

import type { Card, Note, Timeline } from "../content.js";
import { CHARACTER } from "./dom.js";
import type { Tracks } from "./tracks.js";

const NUMBER_WIDTH = 52;
const PADDING = 24;
const WIDEST = 340;
const GUTTER = { margin: 14, track: 12, widest: 144 };
/** How much of the spare room one lane may take. */
const MOST_STRETCH = 70;

/** The word that tells a note's kind without colour. */
export const TAGS: Partial<Record<Note["kind"], string>> = {
  forwarded: "own buffer",
  stale: "stale",
  buffered: "buffered",
  atomic: "atomic",
  lost: "lost",
  error: "fails",
  send: "rendezvous",
  overtakes: "overtakes",
};

export interface Lane {
  readonly name: string;
  readonly left: number;
  readonly width: number;
}

export interface ProcessLane extends Lane {
  /** Where a track of its gutter runs. */
  track(index: number): number;
}

export interface Lanes {
  readonly processes: ReadonlyMap<string, ProcessLane>;
  readonly memory: Lane;
  /** Present if the processes have only one lane. Their own then lie within it, and overlap. */
  readonly shared?: Lane;
  /** Of the steps' numbers. */
  readonly numberWidth: number;
}

export function lanesOf(timeline: Timeline, tracks: Tracks, room: number): Lanes {
  return separateLanes(timeline, tracks, room) ?? sharedLane(timeline, tracks, room);
}

function separateLanes(timeline: Timeline, { counts }: Tracks, room: number): Lanes | undefined {
  const { widths, memoryWidth } = naturalWidths(timeline);
  const spacing = (name: string): number => Math.min(GUTTER.track, GUTTER.widest / (counts.get(name)! || 1));
  const gutter = (name: string): number => 2 * GUTTER.margin + spacing(name) * Math.max(0, counts.get(name)! - 1);
  const needed = [...widths].reduce((sum, [name, width]) => sum + width + gutter(name), memoryWidth);
  const spare = room - NUMBER_WIDTH - needed - PADDING;
  if (spare < 0) return undefined;
  const stretch = Math.min(MOST_STRETCH, Math.floor(spare / (widths.size + 1)));

  let x = NUMBER_WIDTH + Math.floor((spare - stretch * (widths.size + 1)) / 2);
  const take = (width: number): number => (x += width) - width;
  const laneOf = (name: string, side: 1 | -1): ProcessLane => {
    const width = widths.get(name)! + stretch;
    const left = take(width + gutter(name)) + (side < 0 ? gutter(name) : 0);
    const edge = side < 0 ? left : left + width;
    return { name, left, width, track: (index) => edge + side * (GUTTER.margin + index * spacing(name)) };
  };
  const half = Math.ceil(widths.size / 2);
  const before = timeline.processes.slice(0, half).map((name) => laneOf(name, 1));
  const memory = { name: "memory", left: take(memoryWidth + stretch), width: memoryWidth + stretch };
  const after = timeline.processes.slice(half).map((name) => laneOf(name, -1));
  const processes = new Map([...before, ...after].map((lane) => [lane.name, lane]));
  return { processes, memory, numberWidth: NUMBER_WIDTH };
}

/** Each process is set in a little further than the one before, as far as there is room. */
function sharedLane(timeline: Timeline, { counts }: Tracks, room: number): Lanes {
  const { widths, memoryWidth } = naturalWidths(timeline);
  const numberWidth = Math.ceil(String(timeline.steps.length).length * CHARACTER) + GUTTER.margin;
  const tracks = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const spacing = Math.min(GUTTER.track, room / 14 / (tracks || 1));
  const gutter = 2 * GUTTER.margin + spacing * Math.max(0, tracks - 1);
  const memorySpace = Math.min(memoryWidth - PADDING, room / 4);
  const memory = { name: "memory", left: room - memorySpace - GUTTER.margin / 2, width: memorySpace };
  const shared = { name: "processes", left: numberWidth, width: memory.left - gutter - numberWidth };
  const width = Math.min(shared.width, Math.max(...widths.values()) + MOST_STRETCH / 2);
  const indent = (shared.width - width) / Math.max(1, widths.size - 1);
  let next = memory.left - gutter + GUTTER.margin;
  const lanes = timeline.processes.map((name, i): ProcessLane => {
    const first = next;
    next += spacing * counts.get(name)!;
    return { name, left: shared.left + i * indent, width, track: (index) => first + index * spacing };
  });
  return { processes: new Map(lanes.map((lane) => [lane.name, lane])), memory, shared, numberWidth };
}

/** The side of the lane that faces `x`. */
export function edge({ left, width }: Lane, x: number): number {
  return x < left ? left : left + width;
}

function naturalWidths({ processes, steps }: Timeline): { widths: Map<string, number>; memoryWidth: number } {
  const widths = new Map(processes.map((name) => [name, widthOf(name.length + 1)]));
  let longestWrite = "memory".length;
  for (const card of steps.flatMap(({ cards }) => cards)) {
    widths.set(card.process, Math.max(widths.get(card.process)!, widthOf(longestLine(card))));
    for (const { kind, text } of card.notes) {
      if (kind === "buffered" || reachesMemory(kind)) longestWrite = Math.max(longestWrite, text.length);
    }
  }
  return { widths, memoryWidth: widthOf(longestWrite + 2) };
}

export function reachesMemory(kind: Note["kind"]): boolean {
  return kind === "atomic" || kind === "direct";
}

function longestLine({ title, line, notes }: Card): number {
  const lengths = notes.map(({ kind, text }) => text.length + (TAGS[kind] ? TAGS[kind].length + 3 : 0));
  return lengths.reduce((most, length) => Math.max(most, length), `${title} line ${line}`.length);
}

function widthOf(characters: number): number {
  return Math.min(WIDEST, Math.ceil(characters * CHARACTER) + PADDING);
}
