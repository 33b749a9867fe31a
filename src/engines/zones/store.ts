import { getHeapStatistics } from "node:v8";
import { LimitReached } from "../../model/phase.js";
import type { State } from "../../model/slots.js";
import type { Budget } from "../budget.js";

/** What the engine holds of a zone besides its matrix, about. */
const OVERHEAD = 400;
const CHUNK = { least: 16, bytes: 2 ** 20 };

/** Hands out matrices of one size from large typed arrays, and takes them back. */
export class Pool {
  private readonly free: Float64Array[] = [];
  private made = 0;

  constructor(
    private readonly length: number,
    private readonly budget: Budget,
  ) {}

  copy(cells: Float64Array): Float64Array {
    if (this.free.length === 0) this.grow();
    const copy = this.free.pop()!;
    copy.set(cells);
    return copy;
  }

  release(cells: Float64Array): void {
    this.free.push(cells);
  }

  private grow(): void {
    const { length } = this;
    const bytes = length * Float64Array.BYTES_PER_ELEMENT + OVERHEAD;
    const count = Math.min(Math.max(CHUNK.least, this.made), Math.ceil(CHUNK.bytes / bytes));
    this.budget.spend(count * bytes);
    // A full heap would end the process, with no result.
    const { used_heap_size: used, heap_size_limit: most } = getHeapStatistics();
    if (used > 0.8 * most) throw new LimitReached("memory");
    const chunk = new Float64Array(count * length);
    for (let i = 0; i < count; i++) this.free.push(chunk.subarray(i * length, (i + 1) * length));
    this.made += count;
  }
}

/** All that is known of one discrete state. */
export interface Place<Node> {
  /** None covers another. */
  nodes: Node[];
  /** Whether a step has left one of its zones. */
  live: boolean;
}

const LONGEST_CALL = 10_000;

/** No slot holds more than 16 bits. */
export function keyOf(state: State): string {
  if (state.length <= LONGEST_CALL) return String.fromCharCode(...state);
  return keyOf(state.slice(0, LONGEST_CALL)) + keyOf(state.slice(LONGEST_CALL));
}
