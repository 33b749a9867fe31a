import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, Transition } from "../../src/model/model.js";
import {
  isShared,
  itemKey,
  type Memory,
  type Placement,
  type PlacementItem,
  places,
} from "../../src/model/placement.js";
import { slotsOf } from "../../src/model/slots.js";
import { targets } from "../../src/model/traverse.js";

export interface BufferOptions {
  readonly memory: Memory;
  /** How many entries a queue holds. */
  readonly depth: number;
  /** Replaces each queue by a summary of all lengths. `depth` and `encoding` then do not matter. */
  readonly summary?: Summary;
  readonly placement?: Placement;
  /** `split` copies a transition for each place that its reads may come from. The state space is the same. */
  readonly encoding?: "linear" | "split";
  /** Globals that get no buffer. */
  readonly unbuffered?: ReadonlySet<string>;
  /** Under PSO, a step that would lose a pending value of one of these globals waits for a flush instead. */
  readonly lossless?: ReadonlySet<string>;
  /** Leaves out every wait for room, and a membarrier's wait for the others. Such a model is good only for its guards. */
  readonly roomy?: boolean;
}

export interface Summary {
  /** One of the levels of `Precision`. */
  readonly precision: number;
  /** The most slots in one summary. */
  readonly slots: number;
  /** Whether it must record what flush fairness reads. */
  readonly fair?: boolean;
  /** Why the property might notice a step that changes nothing, if it might. */
  readonly stepsMatter?: string;
  /** The processes that leave out a store which is sure to find its own value in memory. */
  readonly terse?: ReadonlySet<string>;
}

export interface Write {
  readonly target: VariableRef;
  /** Absent for a `?` target. */
  readonly value?: Expr;
  /** `direct` is for locals and ghosts, for globals without a buffer, and for what an atomic write takes with it under TSO. */
  readonly route: "buffered" | "atomic" | "direct";
}

/** What the memory model, the placement and the annotations make of one transition. */
export interface Plan {
  readonly transition: Transition;
  /** One for each of the transition's `targets`. */
  readonly writes: readonly Write[];
  /** Whether the step waits until its process has no pending store. */
  readonly drains: boolean;
  readonly storeFence: boolean;
}

export function planner(model: Model, options: BufferOptions): (transition: Transition) => Plan {
  const { memory, placement = [], unbuffered } = options;
  const slots = slotsOf(model);
  const placed = new Set(placement.map(itemKey));
  return (transition) => {
    const { origin } = transition;
    const has = (kind: PlacementItem["kind"], variable = ""): boolean =>
      (transition.orderings !== undefined && places(transition, { kind, variable })) ||
      (origin.kind === "user" &&
        placed.size > 0 &&
        placed.has(
          itemKey({ kind, variable, process: origin.process, transition: origin.transition, part: origin.part }),
        ));
    const isAtomic = (target: VariableRef): boolean => isShared(target, slots) && has("atomic", target.name);
    const written = targets(transition);
    const lastAtomic = written.findLastIndex(isAtomic);
    const received = written.length - transition.effect.length;
    const writes = written.map((target, i): Write => {
      const value = i < received ? undefined : transition.effect[i - received].value;
      if (isAtomic(target)) return { target, value, route: "atomic" };
      const bufferless = memory === "sc" || !isShared(target, slots) || unbuffered?.has(target.name);
      return { target, value, route: bufferless || (memory === "tso" && i < lastAtomic) ? "direct" : "buffered" };
    });
    const storeFence = memory === "pso" && has("sfence");
    // An atomic write reaches memory at once, so whatever must precede it has to be there already.
    const drains = has("fence") || (lastAtomic >= 0 && (memory === "tso" || storeFence));
    return { transition, writes, drains, storeFence };
  };
}

export function bufferedWrites({ writes }: Plan): Write[] {
  return writes.filter(({ route }) => route === "buffered");
}
