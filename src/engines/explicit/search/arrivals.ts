import type { Machine } from "../compiler/machine.js";
import type { Table } from "../store/table.js";

/**
 * For an edge-lean search: the rank of a step into each state from the level before. A level's states have a byte each,
 * from place 1 on, and two arrays take turns. Threads may overwrite each other, since any such step will do.
 */
export class Arrivals {
  private readonly levels: readonly Uint8Array[];

  constructor(
    arrays: readonly Int32Array[],
    private readonly machine: Machine,
  ) {
    this.levels = arrays.map(
      ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, Math.min(byteLength, 2 ** 30)),
    );
  }

  /** Tells the machine how its sources were reached. The first lies at that place in the level of that depth. */
  recall(depth: number, place: number, count: number): void {
    this.machine.arrivals.set(this.levels[depth & 1].subarray(place + 1, place + 1 + count));
  }

  /** Notes how the states that the table has just added were reached. Their level begins with the number `start`. */
  note(depth: number, start: number, table: Table): void {
    table.fileAdded(this.machine.ranks, this.levels[depth & 1], start - 1);
  }
}
