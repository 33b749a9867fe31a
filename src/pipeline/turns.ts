// Several engines take turns at one task, and the first answer wins. Only one of them runs at any time: it hands over
// where it heeds its limits. Counts decide when the turns begin, so a small task never depends on a clock.

import { type Limits, type Progress, usableMemory } from "../engines/budget.js";
import { InputError } from "../model/diagnostic.js";
import { type Limit, limitOf, LimitReached } from "../model/phase.js";
import type { Figures } from "../results/search.js";

export interface Entrant {
  /** Its part of the time, relative to the others. The default is 1. */
  readonly share?: number;
  /** What the share is multiplied by for as long as it has found the most states. */
  readonly lead?: number;
  /** Milliseconds that it gets at once on joining. */
  readonly headStart?: number;
}

/** The first entrant works alone up to this many states. */
export const ALONE = 250_000;

/** In milliseconds. Shorter turns would spend their time on refilling the processor's caches. */
const TURN = 100;

/**
 * The limits of the first entrant are those of the whole task, except for memory that the user did not set. When memory
 * is short for all together, the one that holds most leaves, but not the first under the user's limit.
 */
export async function takeTurns<Who extends Entrant, Result extends Figures>(
  entrants: readonly Who[],
  limits: Limits,
  work: (entrant: Who, turn?: Limits["turn"]) => Promise<Result>,
): Promise<Result> {
  if (entrants.length === 1) return work(entrants[0]);
  const runners = entrants.map((entrant) => new Runner<Result>(entrant, (turn) => work(entrant, turn)));
  const [first] = runners;
  const isFinal = (limit?: Limit): boolean => limit !== "memory" || limits.maxMemory !== undefined;
  const large = (): boolean => first.states > ALONE || runners.some(({ started }, i) => i > 0 && started);
  let room = limits.maxMemory;
  let fallback: Result | undefined;
  try {
    for (let left = runners, next = first; ; next = left.reduce((a, b) => (b.debt(left) < a.debt(left) ? b : a))) {
      const result = await next.advance(large).catch((thrown: unknown) => dropOut(thrown, next !== first));
      if (result && (!result.limit || (next === first && isFinal(result.limit)))) return result;
      if (next === first) fallback = result;
      left = left.filter(({ over }) => !over);
      const bytes = left.reduce((sum, runner) => sum + runner.bytes, 0);
      room ??= usableMemory(bytes);
      if (left.length > 1 && bytes > room) {
        const largest = left.filter((one) => one !== first || !isFinal("memory")).sort((a, b) => b.bytes - a.bytes)[0];
        const last = await largest.dismiss("memory");
        if (largest === first) fallback = last;
      }
      left = left.filter(({ over }) => !over);
      if (left.length === 0) return fallback ?? Promise.reject(new LimitReached("memory"));
    }
  } finally {
    for (const runner of runners) await runner.dismiss("interrupted");
  }
}

/** An engine that only joined may find that it cannot do the task. */
function dropOut(thrown: unknown, joined: boolean): undefined {
  if (!joined) throw thrown;
  if (!(thrown instanceof InputError)) limitOf(thrown);
}

/** One entrant's work, as a coroutine. */
class Runner<Result> {
  states = 0;
  bytes = 0;
  over = false;
  private spent: number;
  private dismissal?: Limit;
  private outcome?: Promise<Result>;
  private resume?: () => void;
  private offer?: () => boolean;

  constructor(
    private readonly entrant: Entrant,
    private readonly work: (turn: Limits["turn"]) => Promise<Result>,
  ) {
    this.spent = -(entrant.headStart ?? 0);
  }

  get started(): boolean {
    return this.outcome !== undefined;
  }

  /** Whoever has the least goes next. */
  debt(all: readonly Runner<Result>[]): number {
    const { share = 1, lead = 1 } = this.entrant;
    return this.spent / (all.every(({ states }) => states <= this.states) ? share * lead : share);
  }

  /** Runs for one turn, which does not end before `mayEnd`. Returns the result if the work is over. */
  async advance(mayEnd: () => boolean): Promise<Result | undefined> {
    const start = performance.now();
    const paused = new Promise<undefined>((resolve) => {
      this.offer = () => {
        if (performance.now() - start < TURN || !mayEnd()) return false;
        resolve(undefined);
        return true;
      };
    });
    this.resume?.();
    this.outcome ??= this.work((progress) => this.turn(progress)).finally(() => void (this.over = true));
    const result = await Promise.race([this.outcome, paused]);
    this.spent += performance.now() - start;
    return result;
  }

  /** Waits until the work has unwound, and has let go of its threads and its memory. */
  async dismiss(limit: Limit): Promise<Result | undefined> {
    if (this.over) return undefined;
    [this.over, this.dismissal] = [true, limit];
    this.resume?.();
    return this.outcome?.catch((thrown: unknown) => void limitOf(thrown));
  }

  private async turn({ states, bytes }: Progress): Promise<void> {
    [this.states, this.bytes] = [states, bytes];
    if (!this.over && this.offer!()) await new Promise<void>((resolve) => (this.resume = resolve));
    if (this.dismissal) throw new LimitReached(this.dismissal);
  }
}
