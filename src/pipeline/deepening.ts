// The work after a first, bounded answer. Deeper buffers look for a violation or an exact search, and ever finer
// summaries for a proof. The two take turns by the states that they have cost, so that neither can hold up the other.

import { MAX_DEPTH } from "../../transforms/store-buffers/insert.js";
import type { Summary } from "../../transforms/store-buffers/plan.js";
import type { Alarm } from "../../transforms/store-buffers/summary/alarm.js";
import { Precision } from "../../transforms/store-buffers/summary/precision.js";
import { MAX_SLOTS } from "../../transforms/store-buffers/summary/queue.js";
import { InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Limit, limitOf } from "../model/phase.js";
import { partsOf } from "../model/slots.js";
import type { Proof } from "../results/check.js";
import { DEFAULT_DEPTH } from "./passes.js";
import type { Settings } from "./settings.js";
import { stateCost } from "./time.js";

/** What one search costs, and whether it ends the matter. */
export interface Probe {
  readonly states: number;
  readonly limit?: Limit;
  readonly settles: boolean;
  readonly alarm?: Alarm;
}

/** Searches with queues of a depth, or with a summary in their place. */
export type Question = (buffers: { depth: number; summary?: Summary; maxStates: number }) => Promise<Probe>;

/** Which searches may be made. By default all may. */
export interface Scope {
  readonly summarise?: boolean;
  readonly deepest?: number;
}

/** With neither field, the last bounded search has settled the question. */
export interface Conclusion {
  readonly proof?: Proof;
  readonly limit?: Limit | "depth";
}

/** In states, for an answer that has cost `done` so far. `most` holds only where no depth was given. */
const ALLOWANCE = { always: 400_000, perStateDone: 10, most: 2_000_000 };

/**
 * What it costs, in states, to prepare one search: in any case, and for each slot and transition of the source.
 * A summary costs some times as much, by its size.
 */
const PREPARATION = { always: 8000, perPart: 50, ofSummary: [2.5, 6, 13] };

const SLOTS = [5, 9, MAX_SLOTS];

/** In preparations. A summary takes longer to prepare, so a small model first gets about three more entries. */
const HEAD_START = 4;

/** A search that outgrows its states gets this many times more when it is next due. */
const GROWTH = 4;

/** Once no summary is left to try, the depth doubles while an entry adds so few states. Unasked, it stops at `last`. */
const LEAPS = { growth: 1.3, last: 48 };

export function firstDepth({ depth, memory = "sc" }: Settings): number {
  return typeof depth === "number" ? depth : DEFAULT_DEPTH[memory];
}

/** One more entry at a time finds the least depth that matters. Past 16, that is not worth the searches. */
export function deeper(depth: number): number {
  return depth < 16 ? depth + 1 : Math.min(2 * depth, MAX_DEPTH);
}

/** The further work that may still be done. With `--depth auto` there is no end to it. */
export class Allowance {
  left: number;
  readonly preparation: number;
  readonly ample: number;

  constructor(
    private readonly model: Model,
    done: number,
    readonly settings: Settings,
  ) {
    this.preparation = PREPARATION.always + PREPARATION.perPart * partsOf(model);
    this.ample = ALLOWANCE.always + ALLOWANCE.perStateDone * done;
    this.left = settings.depth === undefined ? Math.min(this.ample, ALLOWANCE.most) : Infinity;
  }

  /** What one state at that depth takes from it. */
  weight(depth: number): number {
    return stateCost(this.model, { ...this.settings, depth });
  }
}

/** Goes on from a search of so many states at that depth, which did not settle the question. */
export async function deepen(
  question: Question,
  from: { readonly depth: number; readonly states: number },
  allowance: Allowance,
  { summarise = true, deepest = Infinity }: Scope = {},
): Promise<Conclusion> {
  const { maxStates: most = Infinity } = allowance.settings;
  const depths = new Depths(from.depth, from.states, allowance);
  const summaries = new Summaries(from.states, allowance);
  const lanes: Lane[] = summarise ? [depths, summaries] : [depths];
  for (;;) {
    const open = lanes.filter((lane) => !lane.end && lane.buffers.depth <= deepest && lane.price < allowance.left);
    if (open.length === 0) return { limit: depths.end ?? "states" };
    const lane = open.reduce((a, b) => (b.debt < a.debt ? b : a));
    const { preparation, buffers } = lane;
    const weight = allowance.weight(buffers.depth);
    const affordable = Math.ceil((allowance.left - preparation) / weight);
    const maxStates = Math.min(open.length > 1 ? lane.cap : Infinity, affordable, most);
    const probe = await question({ ...buffers, maxStates }).catch((thrown: unknown) =>
      cutShort(thrown, lane, allowance),
    );
    const { states, limit, settles, alarm } = probe;
    if (settles) return { proof: buffers.summary && { precision: buffers.summary.precision, states } };
    if (limit && limit !== "states" && limit !== "memory") return { limit };
    lane.last = Math.min(states, maxStates);
    lane.spent += preparation + lane.last;
    allowance.left -= preparation + weight * lane.last;
    if (!limit) lane.advance(alarm);
    else if (limit === "memory" || maxStates === most) lane.end = limit;
    else lane.cap *= GROWTH;
    depths.suggested = alarm?.depth ?? 0;
    depths.alone = summaries.end === "incomplete";
  }
}

/** Work that nobody asked for by name must not turn an answer into a refusal. It ends as if it were too large. */
function cutShort(thrown: unknown, lane: Lane, { left }: Allowance): Probe {
  const refused = thrown instanceof InputError && (lane instanceof Summaries || left < Infinity);
  return { states: 0, limit: refused ? "memory" : limitOf(thrown), settles: false };
}

/** A series of searches. */
abstract class Lane {
  spent = 0;
  /** Why there is no next one. */
  end?: Limit | "depth";
  /** Its part of the work, relative to the other's. */
  protected abstract readonly share: number;

  /** The next search is unlikely to be smaller than the `last`, and may have `cap` states. */
  constructor(
    public last: number,
    public cap: number,
    protected readonly allowance: Allowance,
  ) {}

  abstract get buffers(): { depth: number; summary?: Summary };
  abstract get preparation(): number;
  abstract advance(alarm?: Alarm): void;

  get price(): number {
    return this.preparation + this.last;
  }

  get debt(): number {
    return (this.spent + this.price) / this.share;
  }
}

class Depths extends Lane {
  protected readonly share = 1;
  suggested = 0;
  alone = false;
  private previous: number;
  private flat = false;

  constructor(
    private depth: number,
    states: number,
    allowance: Allowance,
  ) {
    super(states, GROWTH * (states + allowance.preparation), allowance);
    this.previous = states;
    if (depth === MAX_DEPTH) this.end = "depth";
  }

  get buffers(): { depth: number } {
    const next = this.alone && this.flat ? 2 * this.depth : deeper(this.depth);
    return { depth: Math.min(Math.max(next, this.suggested), MAX_DEPTH) };
  }

  get preparation(): number {
    return this.allowance.preparation * Math.ceil(this.buffers.depth / 16);
  }

  advance(): void {
    const { depth } = this.buffers;
    this.flat = this.last <= this.previous * LEAPS.growth ** (depth - this.depth);
    [this.depth, this.previous] = [depth, this.last];
    if (depth === MAX_DEPTH) this.end = "depth";
    else if (this.alone && depth >= LEAPS.last && this.allowance.left < Infinity) this.end = "states";
  }
}

class Summaries extends Lane {
  protected readonly share = 2;
  private precision: number = Precision.VALUES;
  private size = 0;

  constructor(states: number, allowance: Allowance) {
    super(states, Math.min(allowance.ample, 0.75 * allowance.left), allowance);
    this.spent = HEAD_START * allowance.preparation;
  }

  get buffers(): { depth: number; summary: Summary } {
    return { depth: 1, summary: { precision: this.precision, slots: SLOTS[this.size] } };
  }

  get preparation(): number {
    return this.allowance.preparation * PREPARATION.ofSummary[this.size];
  }

  /** A finer summary needs no fewer slots. A reduction may save some, so `--depth auto` always tries the most. */
  advance(alarm?: Alarm): void {
    if (alarm?.outOfSlots) this.size++;
    else this.precision++;
    const wanted = Math.min(alarm?.slots ?? 0, this.allowance.left < Infinity ? Infinity : MAX_SLOTS);
    while (SLOTS[this.size] < wanted) this.size++;
    if (this.size === SLOTS.length || this.precision > Precision.FINEST) this.end = "incomplete";
  }
}
