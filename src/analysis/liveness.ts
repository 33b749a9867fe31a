import type { Model, Process } from "../model/model.js";
import { slotsOf } from "../model/slots.js";
import type { Action } from "./abstract-step.js";
import { type Access, conditionAccess, type Footprint, footprintsOf, writtenSlots } from "./footprint.js";
import { groupBy } from "./groups.js";
import type { Location } from "./location.js";

/** What a transition can do without. */
export interface Waste {
  /** For each assignment, whether it cannot fail and nobody can read what it stores. */
  readonly useless: readonly boolean[];
  /** Slots that are dead afterwards, and were live before or are written by what remains. */
  readonly dying: readonly number[];
}

/** The assertions and bound claims of a model, which read at their states. */
export function claimAccesses(model: Model): Access[] {
  return model.processes.flatMap((process) =>
    [...process.assertions, ...process.bounds].map(({ state, condition }) =>
      conditionAccess(model, process, state, condition),
    ),
  );
}

/**
 * Strong liveness, element by element, of the variables that only one process touches and nobody observes. A value is
 * live if it may reach a guard, a claim, a message, a failure or a variable that is shared.
 */
export function wasteOf(model: Model, observed: ReadonlySet<Location>): Map<Footprint, Waste> {
  const footprints = [...footprintsOf(model).values()];
  const claims = claimAccesses(model);
  const owned = ownedSlots(model, [...footprints, ...claims], observed);
  const claimsOf = groupBy(claims, ({ process }) => process);
  const waste = new Map<Footprint, Waste>();
  for (const [process, own] of groupBy(footprints, ({ process }) => process)) {
    if (!owned.has(process)) continue;
    const liveness = new Liveness(owned.get(process)!, own, claimsOf.get(process) ?? []);
    for (const footprint of own) waste.set(footprint, liveness.waste(footprint));
  }
  return waste;
}

/** The slots that only this process touches, and that are live at a state. */
export function liveSlots(model: Model, process: Process): (state: string) => number[] {
  const [footprints, claims] = [[...footprintsOf(model).values()], claimAccesses(model)];
  const owned = ownedSlots(model, [...footprints, ...claims], new Set()).get(process) ?? [];
  const isOwn = (access: Access): boolean => access.process === process;
  const liveness = new Liveness(owned, footprints.filter(isOwn), claims.filter(isOwn));
  return (state) => owned.filter((slot) => liveness.isLive(slot, state));
}

function ownedSlots(
  model: Model,
  accesses: readonly Access[],
  observed: ReadonlySet<Location>,
): Map<Process, number[]> {
  const owners = new Map<Location, Process | undefined>();
  for (const { process, reads, writes } of accesses) {
    for (const location of [...reads, ...writes]) {
      owners.set(location, !owners.has(location) || owners.get(location) === process ? process : undefined);
    }
  }
  const { all } = slotsOf(model);
  const isOwned = (slot: number): boolean =>
    all[slot]?.kind === "variable" && !observed.has(slot) && !!owners.get(slot);
  return groupBy([...owners.keys()].filter(isOwned), (slot) => owners.get(slot)!);
}

/** A set of slots is a number, with a bit for each slot that the process owns. */
class Liveness {
  private readonly positions: Map<Location, bigint>;
  private readonly live = new Map<string, bigint>();

  constructor(
    private readonly slots: readonly number[],
    footprints: readonly Footprint[],
    claims: readonly Access[],
  ) {
    this.positions = new Map(slots.map((slot, i) => [slot, BigInt(i)]));
    for (const { state, reads } of claims) this.live.set(state, this.at(state) | this.setOf(reads));
    const incoming = groupBy(footprints, ({ transition }) => transition.to);
    const pending = new Set(footprints.toReversed());
    for (const footprint of pending) {
      pending.delete(footprint);
      const { state } = footprint;
      const live = this.at(state) | this.before(footprint, []);
      if (live === this.at(state)) continue;
      this.live.set(state, live);
      incoming.get(state)?.forEach((earlier) => pending.add(earlier));
    }
  }

  waste(footprint: Footprint): Waste {
    const { transition, transfer, effect } = footprint;
    const useless: boolean[] = [];
    this.before(footprint, useless);
    const written = [...transfer, ...effect.filter((_, i) => !useless[i])].flatMap(writtenSlots);
    const dying = (this.at(transition.from) | this.setOf(written)) & ~this.at(transition.to);
    if (dying === 0n || !footprint.possible) return { useless, dying: [] };
    const bits = dying.toString(2);
    return { useless, dying: this.slots.filter((_, i) => bits[bits.length - 1 - i] === "1") };
  }

  isLive(slot: number, state: string): boolean {
    return !this.isDead(slot, this.at(state));
  }

  private at(state: string): bigint {
    return this.live.get(state) ?? 0n;
  }

  private before({ transition, possible, guard, transfer, effect }: Footprint, useless: boolean[]): bigint {
    let live = possible ? this.at(transition.to) : 0n;
    for (let i = effect.length - 1; i >= 0; i--) {
      useless[i] = !effect[i].fails && writtenSlots(effect[i]).every((slot) => this.isDead(slot, live));
      if (!useless[i]) live = (live & ~this.killed(effect[i])) | this.setOf(effect[i].reads);
    }
    // The indices of all `?` targets are read before any field is stored.
    for (const field of transfer) live &= ~this.killed(field);
    return [guard, ...transfer].reduce((set, { reads }) => set | this.setOf(reads), live);
  }

  private isDead(slot: number, live: bigint): boolean {
    return this.positions.has(slot) && (live & this.setOf([slot])) === 0n;
  }

  private killed({ writes }: Action): bigint {
    return writes && writes.min === writes.max ? this.setOf([writes.min]) : 0n;
  }

  private setOf(locations: Iterable<Location>): bigint {
    let set = 0n;
    for (const location of locations) if (this.positions.has(location)) set |= 1n << this.positions.get(location)!;
    return set;
  }
}
