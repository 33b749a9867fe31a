// The lines of the diagram. Each is level or upright throughout.

import type { Timeline } from "../content.js";
import { edge, type Lanes, reachesMemory } from "./lanes.js";
import { BANNER, LINE, middle, type Row } from "./rows.js";
import type { Tracks } from "./tracks.js";

export type Point = readonly [x: number, y: number];

export interface Wire {
  /** The first four are the fates of a store. One that is `carried` over the end of the cycle goes on as a `wrap`. */
  readonly kind: "flushed" | "lost" | "pending" | "carried" | "wrap" | "miss" | "write" | "rendezvous" | "overtakes";
  readonly points: readonly Point[];
  /** The steps that it concerns. */
  readonly positions: number[];
}

export function wiresOf(timeline: Timeline, rows: readonly Row[], lanes: Lanes, tracks: Tracks): Wire[] {
  const { stores, loop } = timeline;
  const { memory } = lanes;
  const trackOf = (store: number, track = tracks.down[store]): number =>
    lanes.processes.get(stores[store].process)!.track(track);
  const wires: Wire[] = [];
  /** For each store that is pending: its wire so far. */
  const open = new Map<number, { points: Point[]; positions: number[] }>();
  const close = (kind: Wire["kind"], store: number, [x, y]: Point, ...positions: number[]): void => {
    const start = open.get(store)!;
    const points: Point[] = [...start.points, [trackOf(store), y], ...(x === trackOf(store) ? [] : [[x, y] as const])];
    wires.push({ kind, points, positions: [...start.positions, ...positions] });
    open.delete(store);
  };

  for (const row of rows) {
    const { position, flush, cards } = row;
    if (flush !== undefined) close("flushed", flush, [edge(memory, trackOf(flush)), middle(row)], position);
    for (const { card, notes } of cards) {
      const lane = lanes.processes.get(card.process)!;
      for (const { note, y } of notes) {
        const { kind, store } = note;
        const level = (x: number): { points: Point[]; positions: number[] } => ({
          points: [edge(lane, x), x].map((end) => [end, y]),
          positions: [position],
        });
        if (reachesMemory(kind)) wires.push({ kind: "write", ...level(edge(memory, lane.left)) });
        if (kind === "send" && !lanes.shared) {
          const receiver = lanes.processes.get(cards[1].card.process)!;
          wires.push({ kind: "rendezvous", ...level(edge(receiver, lane.left)) });
        }
        if (note.overtaken) {
          const [x, { top, height }] = [lane.track(tracks.passing.get(note)!), rows[note.overtaken].cards[0]];
          const down = [x, edge(lane, x)].map((end): Point => [end, top + Math.min(height, LINE) / 2]);
          wires.push({
            kind: "overtakes",
            points: [...level(x).points, ...down],
            positions: [position, note.overtaken],
          });
        }
        if (store === undefined) continue;
        if (kind === "buffered") open.set(store, level(trackOf(store)));
        if (kind === "lost") close("lost", store, [(edge(lane, memory.left) + lane.track(0)) / 2, y], position);
        if (kind === "miss") {
          wires.push({ kind: "miss", ...level(trackOf(store)) });
          open.get(store)?.positions.push(position);
        }
      }
    }
  }

  const { bottom } = rows.at(-1)!;
  for (const store of [...open.keys()]) {
    const { becomes, issued } = stores[store];
    if (becomes === undefined) {
      close("pending", store, [trackOf(store), bottom + BANNER / 2]);
      continue;
    }
    // Neighbours turn at different heights, so that they can be told apart.
    const track = tracks.up.get(store)!;
    const offset = 6 + 6 * (track % 4);
    const [low, high, back] = [bottom + offset, rows[loop! + 1].top - offset, trackOf(store, track)];
    close("carried", store, [trackOf(store), low]);
    const points: Point[] = [
      [trackOf(store), low],
      [back, low],
      [back, high],
      [trackOf(becomes), high],
    ];
    wires.push({ kind: "wrap", points, positions: [issued, stores[becomes].ended ?? issued] });
  }
  return wires;
}
