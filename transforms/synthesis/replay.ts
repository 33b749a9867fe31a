/**
 * Proves that a schedule shows a violation under every placement of a family. The replay forks at each open choice
 * that could make a difference, and forks that meet again are joined, so it usually stays a single run.
 */
import type { Obligation } from "../../src/analysis/obligation.js";
import type { Observer } from "./observer.js";
import { type Schedule, Setting, type Turn } from "./schedule.js";
import type { Configuration, StoreMachine } from "./store-machine.js";
import { type Debt, type Stride, Strides } from "./strides.js";

/** A family of placements: each choice is taken, left out, or open. */
export type Cube = readonly (boolean | undefined)[];

/** Past these the proof is given up, which only makes a constraint weaker. */
const MOST_RUNS = 16;
const MOST_OPEN_AT_ONCE = 8;
const MOST_ROUNDS = 3;

interface Run {
  readonly at: Configuration;
  readonly word: string;
  /** Open choices that are the same in all the placements that this run stands for. */
  readonly assumed: ReadonlyMap<number, boolean>;
  /** In a cycle: what fairness still asks for, and whether some process has been committed throughout. */
  readonly owed: readonly Debt[];
  readonly committed: boolean;
}

export class Replay {
  private readonly strides: Strides;

  constructor(
    private readonly machine: StoreMachine,
    private readonly obligation: Obligation,
    private readonly observer?: Observer,
  ) {
    this.strides = new Strides(machine, obligation, observer);
  }

  /** True is a proof. False is none: the violation may be there all the same. */
  survives({ prefix, cycle }: Schedule, cube: Cube): boolean {
    if (this.observer?.passive === false) return false;
    const at = this.machine.initial;
    if (this.strides.isUnsafe(at)) return true;
    const runs = this.follow({ at, word: "", assumed: new Map(), owed: [], committed: false }, prefix, cube);
    return runs?.every((run) => (cycle.length > 0 ? this.loops(run, cycle, cube) : this.endsBadly(run))) ?? false;
  }

  private endsBadly({ at, word }: Run): boolean {
    const { observer, strides } = this;
    if (observer) return observer.isBadPrefix(word + strides.letter(at));
    return this.obligation.deadlock && strides.isDeadlocked(at);
  }

  /** The buffers may take some rounds to settle, since flushes have moved. */
  private loops({ at, word, assumed }: Run, cycle: readonly Turn[], cube: Cube, round = 1): boolean {
    const owed = [
      ...at.entries.map(({ queue }) => queue),
      ...(this.obligation.fair ? this.machine.model.processes : []),
    ];
    const closes = (end: Run): boolean =>
      end.at === at
        ? this.isFair(end) && this.observer!.accepts(word, end.word)
        : round < MOST_ROUNDS && this.loops({ ...end, word: word + end.word }, cycle, cube, round + 1);
    return this.follow({ at, word: "", assumed, owed, committed: true }, cycle, cube)?.every(closes) ?? false;
  }

  /** A run that stays committed for good excuses the queues of the others. */
  private isFair({ at, owed, committed }: Run): boolean {
    const excused = committed ? at.entries.filter((entry) => !this.machine.nextFor(at, entry)) : [];
    return owed.every((debt) => excused.some(({ queue }) => queue === debt));
  }

  /** The runs that have met no violation on the way, or nothing if one of them cannot follow. */
  private follow(start: Run, turns: readonly Turn[], cube: Cube): Run[] | undefined {
    let runs = [start];
    for (const turn of turns) {
      const next: Run[] = [];
      // An observer also sees the states on the way.
      const forking = turn.confluent && !this.observer ? [] : turn.choices;
      for (const run of runs) {
        const open = forking.filter((choice) => cube[choice] === undefined && !run.assumed.has(choice));
        if (open.length > MOST_OPEN_AT_ONCE) return undefined;
        for (let taken = 0; taken < 2 ** open.length; taken++) {
          const assumed = open.length > 0 ? assume(run.assumed, open, taken) : run.assumed;
          const outcome = this.strides.take(run.at, turn.variant(settings(turn, cube, assumed)));
          if (outcome === "stuck") return undefined;
          if (outcome !== "violates") join(next, this.advance(run, outcome, assumed));
          if (next.length > MOST_RUNS) return undefined;
        }
      }
      runs = next;
    }
    return runs;
  }

  private advance(run: Run, { to, word, through, served }: Stride, assumed: Run["assumed"]): Run {
    return {
      at: to,
      word: this.observer?.extend(run.word, word) ?? "",
      assumed,
      owed: run.owed.filter((debt) => !served.includes(debt) && !through.some((at) => this.isIdle(debt, at))),
      committed: run.committed && through.every((at) => this.machine.committed(at).length > 0),
    };
  }

  /** A process counts as disabled only if it is so under every placement. */
  private isIdle(debt: Debt, at: Configuration): boolean {
    if (typeof debt === "number") return at.entries.every(({ queue }) => queue !== debt);
    return this.machine.steps(at).every(({ moves }) => moves.every(({ process }) => process !== debt));
  }
}

/** Bit i of `taken` is for the i-th open choice. */
function assume(assumed: Run["assumed"], open: readonly number[], taken: number): Run["assumed"] {
  const more = new Map(assumed);
  open.forEach((choice, i) => more.set(choice, ((taken >> i) & 1) === 1));
  return more;
}

function settings({ choices }: Turn, cube: Cube, assumed: Run["assumed"]): string {
  let text = "";
  for (const choice of choices) {
    if (cube[choice] === false) text += Setting.OFF;
    else text += cube[choice] || assumed.get(choice) ? Setting.ON : Setting.SPARED;
  }
  return text;
}

/** A joined run keeps the assumptions that both made, so it stands for at least the placements of both. */
function join(runs: Run[], run: Run): void {
  const twin = runs.findIndex(
    ({ at, word, owed, committed }) =>
      at === run.at &&
      word === run.word &&
      committed === run.committed &&
      owed.length === run.owed.length &&
      owed.every((debt, i) => debt === run.owed[i]),
  );
  if (twin < 0) return void runs.push(run);
  const assumed = new Map<number, boolean>();
  for (const [choice, taken] of run.assumed) if (runs[twin].assumed.get(choice) === taken) assumed.set(choice, taken);
  runs[twin] = { ...run, assumed };
}
