import { append, groupBy } from "../../analysis/groups.js";
import type { MemoryAccess, Store } from "../../results/story.js";
import type { Span } from "./content.js";

export function storeText({ location, value, shown }: MemoryAccess): string {
  return `${location} = ${shown ?? value}`;
}

const keyOf = (access: MemoryAccess, event: number): string => `${event} ${access.process} ${storeText(access)}`;

/** Numbers the stores of a run, and follows each one from its issue to its end. */
export class Spans {
  readonly all: Span[] = [];
  private readonly cells: string[] = [];
  /** One step may issue equal stores. They leave in order. */
  private readonly pending = new Map<string, number[]>();

  issue(write: MemoryAccess, event: number): number {
    append(this.pending, keyOf(write, event), this.all.length);
    this.cells.push(`${write.process} ${write.location}`);
    return this.all.push({ process: write.process, text: storeText(write), issued: event }) - 1;
  }

  find(store: Store): number | undefined {
    return this.pending.get(keyOf(store, store.event))?.[0];
  }

  end(store: Store, event: number): number {
    const index = this.pending.get(keyOf(store, store.event))!.shift()!;
    this.all[index] = { ...this.all[index], ended: event };
    return index;
  }

  /** The buffers are alike at both ends of a cycle, so their stores pair off in order, location by location. */
  closeCycle(loop: number): void {
    const pendingAt = (position: number): Map<string, number[]> =>
      groupBy(
        [...this.all.keys()].filter((index) => isPending(this.all[index], position)),
        (index) => this.cells[index],
      );
    const entering = pendingAt(loop);
    for (const [cell, leaving] of pendingAt(Number.MAX_SAFE_INTEGER)) {
      leaving.forEach((index, i) => {
        const becomes = entering.get(cell)?.[i];
        if (becomes !== index) this.all[index] = { ...this.all[index], becomes };
      });
    }
  }
}

export function isPending({ issued, ended = Infinity }: Span, position: number): boolean {
  return issued <= position && position < ended;
}
