/**
 * Breadth-first search of the zone graph. A zone is dropped if a stored one subsumes it, and removes those that it
 * subsumes. Under local time the comparison is between the synchronised parts: the sync-subsumption of Govind,
 * Herbreteau, Srivathsan and Walukiewicz. Ample sets do not go with that, and need plain inclusion of whole zones.
 */
import { LimitReached } from "../../model/phase.js";
import type { State } from "../../model/slots.js";
import { Fault, type Step } from "../../semantics/interpreter.js";
import { Budget, type Limits as Allowance } from "../budget.js";
import type { Ample } from "./ample.js";
import type { ZoneGraph } from "./graph.js";
import { isIncluded, isSubsumed, type Limits } from "./matrix.js";
import { keyOf, type Place, Pool } from "./store.js";

export interface Node {
  readonly parent?: Node;
  /** Among the steps of the parent's state. */
  readonly step: number;
  readonly place: Place<Node>;
  /** What it is compared by. It is gone once another zone subsumes it. */
  stored?: Float64Array;
  /** Until it has been expanded. */
  state?: State;
  zone?: Float64Array;
}

/** If one of these returns true, the search ends there. */
export interface Visitor {
  /** For each discrete state, once. */
  state?(state: State): boolean;
  /** Before each zone is expanded, with its synchronised part. */
  zone?(state: State, cells: Float64Array, steps: readonly Step[]): boolean;
  failure?(): boolean;
}

export interface Manner {
  readonly ample?: Ample;
  /** Bounds from below and from above count alike, so that what a valuation cannot do is kept too. */
  readonly bisimilar?: boolean;
}

export class ZoneSearch {
  readonly places = new Map<string, Place<Node>>();
  zones = 0;
  transitions = 0;
  private made = 0;
  private waiting: Node[] = [];
  private readonly budget: Budget;
  private readonly limits: Limits;
  private readonly compared: Float64Array;
  private readonly pools: Readonly<Record<"stored" | "waiting", Pool>>;

  constructor(
    readonly graph: ZoneGraph,
    allowance: Allowance,
    private readonly manner: Manner = {},
  ) {
    const { zone, synchronised } = graph;
    this.budget = new Budget(allowance);
    this.limits = { lower: new Float64Array(synchronised.size), upper: new Float64Array(synchronised.size) };
    this.compared = (manner.ample ? zone : synchronised).cells;
    this.pools = {
      stored: new Pool(this.compared.length, this.budget),
      waiting: new Pool(zone.cells.length, this.budget),
    };
  }

  /** Returns the steps to where the visitor ended it, as indices among those of each state. Throws `LimitReached`. */
  async run(visitor: Visitor): Promise<number[] | undefined> {
    if (this.add(this.graph.start(), visitor)) return [];
    for (let depth = 0; this.waiting.length > 0; depth++) {
      for (const node of this.waiting.splice(0)) {
        const path = node.stored && this.expand(node, visitor);
        if (path) return path;
        this.pools.waiting.release(node.zone!);
        node.state = node.zone = undefined;
        await this.budget.check({ states: this.zones, transitions: this.transitions, depth });
        // Whole zones may grow for ever, each removing the one before it.
        if (this.manner.ample && this.made > this.budget.maxStates) throw new LimitReached("states");
      }
    }
    return undefined;
  }

  private expand(node: Node, visitor: Visitor): number[] | undefined {
    const { graph } = this;
    const [state, zone] = [node.state!, node.zone!];
    const steps = graph.interpreter.systemSteps(state);
    if (visitor.zone?.(state, node.stored!, steps)) return pathTo(node);
    const chosen = this.manner.ample?.(state, steps);
    for (let i = 0; i < steps.length; i++) {
      if (chosen && steps[i].moves[0].process !== chosen) continue;
      const next = graph.follow(state, zone, steps[i]);
      if (!next) continue;
      this.transitions++;
      node.place.live = true;
      if (next instanceof Fault ? visitor.failure?.() : this.add(next, visitor, node, i)) return [...pathTo(node), i];
    }
    return undefined;
  }

  /** Stores the graph's zone, unless one subsumes it. True if the visitor ends the search. */
  private add(state: State, visitor: Visitor, parent?: Node, step = 0): boolean {
    const { compared, pools } = this;
    const key = keyOf(state);
    let place = this.places.get(key);
    const isNew = !place;
    if (!place) this.places.set(key, (place = { nodes: [], live: false }));
    if (!isNew || this.manner.ample) this.findLimits(state);
    for (const { stored } of place.nodes) if (this.covers(stored!, compared)) return false;
    const kept = place.nodes.filter((old) => !this.covers(compared, old.stored!) || this.remove(old));
    const [stored, zone] = [pools.stored.copy(compared), pools.waiting.copy(this.graph.zone.cells)];
    const node = { parent, step, place, stored, state, zone };
    place.nodes = kept.concat(node);
    this.waiting.push(node);
    this.zones++;
    this.made++;
    return isNew && !!visitor.state?.(state);
  }

  private remove(node: Node): false {
    this.pools.stored.release(node.stored!);
    node.stored = undefined;
    this.zones--;
    return false;
  }

  private covers(larger: Float64Array, smaller: Float64Array): boolean {
    return this.manner.ample ? isIncluded(smaller, larger) : isSubsumed(smaller, larger, this.limits);
  }

  private findLimits(state: State): void {
    const { network, zone } = this.graph;
    const { ample, bisimilar } = this.manner;
    const { lower, upper } = this.limits;
    network.limits(state, this.limits);
    for (let x = 1; x < lower.length && (ample || bisimilar); x++) {
      lower[x] = upper[x] = Math.max(lower[x], upper[x]);
      // Inclusion has no use for limits, but a clock that nothing will read must not tell two zones apart.
      if (ample && lower[x] === -Infinity) zone.forget(x + network.timelines.count - 1);
    }
  }
}

function pathTo(last: Node): number[] {
  const path: number[] = [];
  for (let node = last; node.parent; node = node.parent) path.push(node.step);
  return path.reverse();
}
