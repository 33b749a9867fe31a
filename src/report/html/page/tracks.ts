// Beside each lane runs a gutter: the process's buffer. A store keeps one track of it for as long as it is pending.

import type { Note, Timeline } from "../content.js";

export interface Tracks {
  /** By store. */
  readonly down: readonly number[];
  /** For a store that wraps round the cycle: the track that leads back up. */
  readonly up: ReadonlyMap<number, number>;
  /** For an access that is overtaken: the track that leads down to it. */
  readonly passing: ReadonlyMap<Note, number>;
  /** By process. */
  readonly counts: ReadonlyMap<string, number>;
}

export function tracksOf({ processes, stores, steps }: Timeline): Tracks {
  const busyUntil = new Map(processes.map((process) => [process, [] as number[]]));
  const claim = (process: string, issued: number, ended = Infinity): number => {
    const tracks = busyUntil.get(process)!;
    const free = tracks.findIndex((until) => until < issued);
    const track = free < 0 ? tracks.length : free;
    tracks[track] = ended;
    return track;
  };
  const down = stores.map(({ process, issued, ended }) => claim(process, issued, ended));
  const passing = new Map<Note, number>();
  steps.forEach(({ cards }, i) => {
    for (const { process, notes } of cards) {
      for (const note of notes) if (note.overtaken) passing.set(note, claim(process, i + 1, note.overtaken));
    }
  });
  const up = new Map<number, number>();
  stores.forEach(({ process, becomes }, store) => {
    if (becomes !== undefined) up.set(store, busyUntil.get(process)!.push(Infinity) - 1);
  });
  return { down, up, passing, counts: new Map([...busyUntil].map(([process, { length }]) => [process, length])) };
}
