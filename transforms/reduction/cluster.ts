import type { Access, Footprint } from "../../src/analysis/footprint.js";
import { any, FALSE, inState, not, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Actor, System } from "./actors.js";

/** A condition on more states or transitions than this would never fit into the election. */
export const LONGEST_TEST = 200;

/** States of an actor, under the identity of the list that they come from. */
export interface Threat {
  readonly actor: Actor;
  readonly key: object;
  readonly states: () => readonly string[];
}

/**
 * One actor, or two that meet in a rendezvous, against all the others. It says when those others cannot do certain
 * things as long as the members stand still. That is the C1 test, and it looks only at control states and empty queues.
 */
export class Cluster {
  private readonly byThreat = new Map<object, Expr>();
  /** Equal conditions are one object, so that they are tested once. */
  private readonly byStates = new Map<string, Expr>();

  constructor(
    private readonly system: System,
    readonly members: readonly Actor[],
  ) {}

  /** What depends on the access. The flushes of `except`'s queues are left out. */
  *dependents(access: Access | Footprint, except?: Actor): Generator<Threat & { readonly location: number }> {
    const harmless = "transition" in access ? this.system.independent?.get(access.transition) : undefined;
    const harms = (other: Access | Footprint): boolean => !("transition" in other && harmless?.has(other.transition));
    for (const { owner, location, accesses } of this.system.dependence.conflicts(access)) {
      if (except && owner.queue?.owner === except.process.name) continue;
      const harmful = harmless ? accesses.filter(harms) : accesses;
      if (harmful.length > 0) yield { ...this.threat(owner, harmful), location };
    }
  }

  /** The other end of the transition's channel. */
  *partners({ opposite }: Footprint): Generator<Threat> {
    for (const [process, transitions] of opposite) {
      yield { actor: this.system.user(process.name), key: transitions, states: () => transitions.map((t) => t.from) };
    }
  }

  /** Conditions under which no outsider can come to any of the threats. */
  averted(threats: Iterable<Threat>): Expr[] {
    const conditions = new Set<Expr>();
    for (const threat of threats) {
      const { actor } = threat;
      if (this.members.includes(actor)) continue;
      if (actor.queue) conditions.add(actor.queue.empty);
      const cause = actor.queue
        ? this.threat(this.system.user(actor.queue.owner), this.system.fillersOf(actor))
        : threat;
      if (!this.members.includes(cause.actor)) conditions.add(this.avoids(cause));
      if (conditions.has(FALSE)) return [FALSE];
    }
    return [...conditions];
  }

  /** Under weak fairness it matters whether a guard holds even where its transition has to wait for a member. */
  private threat(actor: Actor, accesses: readonly Access[]): Threat {
    const counts = (access: Access): boolean => !!this.system.keep.temporal?.weakFairness || !this.waits(access);
    return { actor, key: accesses, states: () => accesses.filter(counts).map(({ state }) => state) };
  }

  /** Whether it is a rendezvous that only a member can answer. */
  private waits(access: Access | Footprint): boolean {
    if (!("rendezvous" in access) || !access.rendezvous) return false;
    return [...access.opposite.keys()].every(
      (other) => other === access.process || this.members.some(({ process }) => process === other),
    );
  }

  private avoids({ actor, key, states }: Threat): Expr {
    let condition = this.byThreat.get(key);
    if (condition) return condition;
    const reaching = new Set(states());
    for (const state of reaching) {
      for (const edge of actor.incoming.get(state) ?? []) if (!this.waits(edge)) reaching.add(edge.state);
    }
    const safe = actor.states.filter((state) => !reaching.has(state));
    const name = [actor.name, ...safe].join();
    condition = this.byStates.get(name) ?? among(actor, safe, reaching);
    this.byThreat.set(key, condition);
    this.byStates.set(name, condition);
    return condition;
  }
}

function among({ process }: Actor, inside: readonly string[], outside: ReadonlySet<string>): Expr {
  const test = (states: readonly string[]): Expr => any(states.map((state) => inState(process.name, state)));
  if (outside.size === 0) return TRUE;
  if (Math.min(inside.length, outside.size) > LONGEST_TEST) return FALSE;
  return inside.length <= outside.size ? test(inside) : not(test([...outside]));
}
