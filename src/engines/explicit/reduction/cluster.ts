// Clustered ample sets, after Neele, Wijs, Bošnački and van de Pol: all enabled steps of the fewest actors that nobody
// else can disturb. Unlike a stubborn set, a cluster assumes that every outsider can come to every one of its moves.

import type { Machine } from "../compiler/machine.js";
import { NO_MOVE } from "../compiler/protocol.js";
import type { Chooser } from "./chooser.js";
import type { Rules } from "./rules.js";
import { columnsOf, hasBit, listOf } from "./tables.js";

interface Waiting {
  readonly needs: readonly number[];
  /** The actors that could answer its rendezvous. */
  readonly partners: readonly number[];
}

export class Cluster implements Chooser {
  protected mostActors = Infinity;
  protected mostSteps = Infinity;
  /** Each actor's moves, by the condition that names their control state. */
  private readonly seats: Map<number, Waiting[]>[] = [];
  /** The actors that conflict with each move, and those that can make each condition true. */
  private readonly rivals: number[][] = [];
  private readonly enablers: number[][];

  constructor(
    private readonly rules: Rules,
    private readonly machine: Machine,
    private readonly moves: Int32Array,
  ) {
    const { actors, conflicts, enables, facing, ends, users } = rules;
    const actorsOf = (moves: readonly number[]): number[] => [...new Set(moves.map((move) => actors[move]))];
    const enablers = Array.from({ length: users.starts.length - 1 }, () => new Set<number>());
    actors.forEach((actor, move) => {
      const [state, ...needs] = listOf(rules.needs, move);
      const seats = (this.seats[actor] ??= new Map());
      const partners = facing[move] < 0 ? [] : actorsOf(listOf(ends, facing[move]));
      if (state !== undefined) seats.set(state, [...(seats.get(state) ?? []), { needs, partners }]);
      this.rivals.push(actorsOf(columnsOf(conflicts, move)));
      for (const condition of columnsOf(enables, move)) enablers[condition].add(actor);
    });
    this.enablers = enablers.map((some) => [...some]);
  }

  choose(count: number, kept: Uint8Array): number {
    let best: number[] | undefined;
    for (let step = 0, last = -1; step < count && best?.length !== 1; step++) {
      const actor = this.rules.actors[this.move(step, 0)];
      const steps = kept[step] && actor !== last ? this.grow(actor, count, kept) : undefined;
      if (steps && steps.length <= this.mostSteps && steps.length < (best?.length ?? Infinity)) best = steps;
      last = actor;
    }
    for (let step = 0; step < count; step++) kept[step] = Number(best?.includes(step) ?? false);
    return best?.length ?? 0;
  }

  /** The enabled steps of the smallest cluster around the actor, if they may all be kept. */
  private grow(seed: number, count: number, allowed: Uint8Array): number[] | undefined {
    const members = [seed];
    const steps = new Set<number>();
    const admit = (actors: readonly number[]): void => {
      for (const actor of actors) if (!members.includes(actor)) members.push(actor);
    };
    for (const member of members) {
      for (let step = 0; step < count; step++) {
        for (let side = 0; side < 2; side++) {
          const move = this.move(step, side);
          if (move === NO_MOVE || this.rules.actors[move] !== member) continue;
          if (!allowed[step]) return undefined;
          steps.add(step);
          admit(this.rivals[move]);
        }
      }
      if (members.length <= this.mostActors) for (const move of this.waiting(member)) admit(this.wakers(move, members));
      if (members.length > this.mostActors) return undefined;
    }
    return [...steps];
  }

  private waiting(actor: number): readonly Waiting[] {
    for (const [state, moves] of this.seats[actor]) if (this.holds(state)) return moves;
    return [];
  }

  /** Actors without whom the move gets no new step. */
  private wakers({ needs, partners }: Waiting, members: readonly number[]): readonly number[] {
    const options = needs.filter((condition) => !this.holds(condition)).map((condition) => this.enablers[condition]);
    return options.find((actors) => actors.every((actor) => members.includes(actor))) ?? options[0] ?? partners;
  }

  private holds(condition: number): boolean {
    return hasBit(this.machine.words, this.machine.program.addresses.truths, condition);
  }

  private move(step: number, side: number): number {
    return this.moves[2 * step + side];
  }
}

/** The ample sets of Peled: nobody else has a move in dep or in pre of the one actor's current moves. */
export class Ample extends Cluster {
  protected override mostActors = 1;
}

/** What the first phase of Twophase takes: an ample set of one step. */
export class Deterministic extends Ample {
  protected override mostSteps = 1;
}
