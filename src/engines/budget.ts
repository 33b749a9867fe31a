import { heed, LimitReached, pauseIsDue, type Supervision } from "../model/phase.js";
import { availableMemory } from "./host.js";

export interface Progress {
  readonly states: number;
  readonly transitions: number;
  /** The breadth-first level, or the height of the depth-first stack. */
  readonly depth: number;
  readonly bytes: number;
}

export interface Limits extends Supervision {
  readonly maxStates?: number;
  /** Bytes for states, tables and stacks. The default is most of the memory that is available. */
  readonly maxMemory?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Asked once, at a point past that many states which no timing decides. If it says no, the search ends as at a limit. */
  readonly pause?: { readonly states: number; goOn(): Promise<boolean> };
  /** Lets other engines have their turns. Throws `LimitReached` once one of them has the answer. */
  readonly turn?: (progress: Progress) => Promise<void>;
}

/** The default limit, for searches that hold so many bytes already. */
export function usableMemory(held: number): number {
  return held + 0.85 * availableMemory();
}

/** Stops a search at its limits. */
export class Budget {
  readonly maxStates: number;
  private bytes = 0;
  private maxBytes?: number;

  constructor(private readonly limits: Limits) {
    this.maxStates = limits.maxStates ?? Infinity;
    this.maxBytes = limits.maxMemory;
  }

  /** In bytes. */
  get spent(): number {
    return this.bytes;
  }

  /** Accounts for memory before it is used. A negative amount gives it back. */
  spend(bytes: number): void {
    const wanted = this.bytes + bytes;
    // Asking the system is slow, so small searches do not.
    if (wanted > 2 ** 26) this.maxBytes ??= usableMemory(this.bytes);
    if (wanted > (this.maxBytes ?? Infinity)) throw new LimitReached("memory");
    this.bytes = wanted;
  }

  /** Reports progress, and heeds the limits. */
  async check({ states, transitions, depth }: Omit<Progress, "bytes">): Promise<void> {
    const progress = { states, transitions, depth, bytes: this.bytes };
    if (pauseIsDue()) this.limits.onProgress?.(progress);
    await heed(this.limits);
    if (states > this.maxStates) throw new LimitReached("states");
    if (this.limits.turn) await this.limits.turn(progress);
  }
}
