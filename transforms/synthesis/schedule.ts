/** A counterexample without its states: who moves when. It can be followed under any placement. */
import { groupBy } from "../../src/analysis/groups.js";
import type { TransitionOrigin } from "../../src/model/model.js";
import { hasMembarrier, itemKey, KINDS, sitesOn } from "../../src/model/placement.js";
import type { Move } from "../../src/semantics/interpreter.js";
import type { Trace } from "../../src/semantics/trace.js";
import type { Buffered } from "../store-buffers/insert.js";
import { type Plan, planner } from "../store-buffers/plan.js";
import { type Menu, type Selection, union } from "./choices.js";
import type { StoreMachine } from "./store-machine.js";

/** Flushes a queue until at most `keep` entries are left. A store that is gone already thus needs no flush. */
export interface Flush {
  readonly kind: "flush";
  readonly queue: number;
  readonly keep: number;
}

/** A step of the user's model, under one setting of the choices on it. Without moves, a deadlock stutters. */
export interface Variant {
  readonly kind: "step";
  readonly moves: readonly Move[];
  readonly plans: readonly Plan[];
  /** The plans if the open choices were all taken. Early flushes make this variant resemble that one. */
  readonly strictest: readonly Plan[];
}

/** How a variant treats a choice. One that is `spared` is not taken here, but is in other variants. */
export const Setting = { OFF: "0", ON: "1", SPARED: "2" } as const;

/** A step of a schedule. Equal ones are the same object, and so are their variants. */
export interface Turn {
  /** The choices that bear on it. */
  readonly choices: Selection;
  /** Whether variants that differ only in spared and taken choices are sure to end in the same configuration. */
  readonly confluent: boolean;
  /** Takes a `Setting` for each of them. */
  variant(settings: string): Flush | Variant;
}

export interface Schedule {
  readonly prefix: readonly Turn[];
  readonly cycle: readonly Turn[];
}

export class Scheduler {
  private readonly turns = new Map<string, Turn>();
  private readonly moves = new Map<TransitionOrigin, { move: Move; id: number }>();
  /** Whether there are store fences or membarriers, to which the moment of a flush matters. */
  private readonly ordered: boolean;
  private readonly choicesAt: ReadonlyMap<string, readonly { choice: number }[]>;

  constructor(
    private readonly machine: StoreMachine,
    private readonly menu: Menu,
  ) {
    for (const process of machine.model.processes) {
      for (const transition of process.transitions) {
        this.moves.set(transition.origin, { move: { process, transition }, id: this.moves.size });
      }
    }
    const placed = menu.choices.flatMap(({ items }, choice) => items.map((item) => ({ choice, item })));
    const storeFences = menu.placement(menu.everything).some(({ kind }) => kind === "sfence");
    this.ordered = storeFences || hasMembarrier(machine.model);
    this.choicesAt = groupBy(placed, ({ item }) => itemKey(item));
  }

  schedule({ queues }: Buffered, { steps, states, loop = steps.length }: Trace): Schedule {
    const { slots } = this.machine.interpreter;
    const turns = steps.map(({ moves }, i) => {
      const origins = moves.map(({ transition }) => transition.origin);
      if (origins[0]?.kind !== "flush") return this.step(origins);
      const { owner, location, pending } = queues[origins[0].queue];
      const slot = location && slots.variable({ name: location.variable }).slot + location.element;
      return this.flush(this.machine.queueOf(slots.process(owner).process, slot), pending(states[i + 1]).length);
    });
    return { prefix: turns.slice(0, loop), cycle: turns.slice(loop) };
  }

  private flush(queue: number, keep: number): Turn {
    const flush = { kind: "flush", queue, keep } as const;
    return memo(this.turns, `${queue} ${keep}`, () => ({ choices: [], confluent: true, variant: () => flush }));
  }

  private step(origins: readonly TransitionOrigin[]): Turn {
    const known = origins.map((origin) => this.moves.get(origin)!);
    return memo(this.turns, known.map(({ id }) => id).join(), () => {
      const moves = known.map(({ move }) => move);
      const keys = moves.flatMap(({ transition }) => sitesOn(this.machine.model, transition, KINDS)).map(itemKey);
      const choices = union(keys.flatMap((key) => this.choicesAt.get(key) ?? []).map(({ choice }) => choice));
      const plans = (taken: (i: number) => boolean): Plan[] => {
        const placement = this.menu.placement(choices.filter((_, i) => taken(i)));
        const plan = planner(this.machine.model, { ...this.machine.options, placement });
        return moves.map(({ transition }) => plan(transition));
      };
      const variants = new Map<string, Variant>();
      const variant = (settings: string): Variant =>
        memo(variants, settings, () => ({
          kind: "step",
          moves,
          plans: plans((i) => settings[i] === Setting.ON),
          strictest: plans((i) => settings[i] !== Setting.OFF),
        }));
      return { choices, confluent: moves.length === 1 && this.flushesFreely(moves[0]), variant };
    });
  }

  /**
   * A process cannot tell its own atomic write from a buffered one, so a step alone ends alike if the flush can follow
   * at once. Only a committed process, a store fence or a membarrier can get in the way.
   */
  private flushesFreely({ process }: Move): boolean {
    const { processes } = this.machine.model;
    return !this.ordered && processes.every((other) => other === process || other.committed.length === 0);
  }
}

export function memo<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key)!;
}
