import type { Access, Footprint } from "../../src/analysis/footprint.js";
import type { Location } from "../../src/analysis/location.js";
import { mentionedIn } from "../../src/analysis/opaque.js";
import { indexLocals } from "../../src/analysis/order/unfold.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { isAmong, isNever, mentions, specialise, valuesIn } from "../../src/analysis/specialise.js";
import type { Interval } from "../../src/model/arithmetic.js";
import { all, any, FALSE, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Process } from "../../src/model/model.js";
import { bufferAllows } from "../../src/model/readiness.js";
import { slotsOf } from "../../src/model/slots.js";
import { conjuncts, expressions, subexpressions } from "../../src/model/traverse.js";
import type { Actor, System } from "./actors.js";
import { Cluster, LONGEST_TEST, type Threat } from "./cluster.js";
import { shorten } from "./shorten.js";
import type { Stores } from "./stores.js";

export interface Seat {
  readonly actor: Actor;
  readonly state: string;
}

/** Where a cluster's members are in these states, the cluster may be ample. */
export interface Situation {
  readonly cluster: Cluster;
  readonly seats: readonly Seat[];
}

/** If the condition holds as well, the members' enabled steps are an ample set. The condition cannot fail. */
export interface Candidate extends Situation {
  readonly condition: Expr;
  /** The transitions that may be in the set. */
  readonly steps: readonly Footprint[];
  /** Whether it depends on where the other processes are, and so holds less often. */
  readonly chancy: boolean;
  /** Whether it is a flush that leaves memory as it is. */
  readonly silent?: boolean;
}

export type IsSticky = (footprint: Footprint) => boolean;

/** Their number can be quadratic in the size of the model. */
const MOST_MEETINGS = 2000;
/** Of a local that picks elements. */
const MOST_VALUES = 16;

/** Finds the ample sets that meet C0 and C1 and have no sticky transition. */
export class AmpleSets {
  private readonly latches = new Map<Footprint, Expr>();
  private readonly indices = new Map<Process, VariableRef[]>();
  /** Where only what can be reached matters, a step need not wait for those that could falsify its guard. */
  private readonly mayAwait: boolean;
  readonly traps: readonly Threat[];

  constructor(
    private readonly system: System,
    private readonly stores: Stores,
  ) {
    const { deadlock, temporal } = system.keep;
    this.mayAwait = !deadlock && !temporal && !system.model.property;
    this.traps = deadlock || temporal ? system.actors.flatMap((actor) => this.trapsOf(actor)) : [];
  }

  /** Each actor in each state, and each two states that can meet in a rendezvous. */
  *situations(): Generator<Situation> {
    const { actors, keep } = this.system;
    for (const actor of actors) {
      const cluster = new Cluster(this.system, [actor]);
      for (const seat of seatsOf(actor)) yield { cluster, seats: [seat] };
    }
    // A step of one member could change whether the other is enabled.
    if (keep.temporal?.weakFairness) return;
    let meetings = 0;
    const ranks = new Map(actors.map((actor, rank) => [actor, rank]));
    for (const [i, first] of actors.entries()) {
      const later = this.partnersOf(first).filter((partner) => ranks.get(partner)! > i);
      for (const second of later.sort((a, b) => ranks.get(a)! - ranks.get(b)!)) {
        for (const meeting of this.meetings(first, second)) {
          if (++meetings > MOST_MEETINGS) return;
          yield meeting;
        }
      }
    }
  }

  candidate(situation: Situation, isSticky: IsSticky): Candidate | undefined {
    const { cluster, seats } = situation;
    const conditions = cluster.averted(this.traps);
    const steps: Footprint[] = [];
    let chancy = conditions.length > 0;
    for (const [i, seat] of seats.entries()) {
      const { actor, state } = seat;
      const commutes = actor.queue ? undefined : this.stores.commutesWithFlushes(actor.process, state);
      const except = commutes && actor;
      const claims = actor.claims.get(state) ?? [];
      conditions.push(
        commutes ?? TRUE,
        ...claims.flatMap((claim) => cluster.averted(cluster.dependents(claim, except))),
      );
      for (const footprint of actor.outgoing.get(state)!) {
        const fires = !footprint.rendezvous || answers(seats[1 - i], footprint).length > 0;
        const safe = fires && isSticky(footprint) ? [FALSE] : this.undisturbed(cluster, footprint, fires, except);
        const latch = safe.length > 0 ? this.latch(actor, footprint) : TRUE;
        conditions.push(...(latch === TRUE ? safe : [any([not(latch), conjunction(safe)])]));
        if (conditions.some(isFalse)) return undefined;
        if (fires && !safe.some(isFalse)) steps.push(footprint);
        chancy ||= safe.some((condition) => testsControl(condition));
      }
    }
    const condition = this.shortened(seats, conjunction([...conditions, this.someEnabled(seats, steps)]));
    return isFalse(condition) ? undefined : { ...situation, condition, steps, chancy };
  }

  /** The condition is tested only with the members in their seats. */
  private shortened(seats: readonly Seat[], condition: Expr): Expr {
    const { model } = this.system;
    const rangeOf = (variable: VariableRef): Interval => {
      const seat = seats.find(({ actor }) => actor.process.name === variable.process);
      return rangesOf(model).evaluate(variable, seat && { process: seat.actor.process, state: seat.state }).value;
    };
    return shorten(condition, rangeOf, slotsOf(model));
  }

  /** Conditions under which outsiders can neither enable the transition nor do anything that depends on it. */
  private undisturbed(cluster: Cluster, footprint: Footprint, fires: boolean, except?: Actor): Expr[] {
    const alone = cluster.averted(cluster.partners(footprint));
    const channel = footprint.rendezvous ? alone : [any([this.ready(footprint), conjunction(alone)])];
    const independent = fires ? this.independent(cluster, footprint, except) : [];
    return [...(alone.some((condition) => !isTrue(condition)) ? channel : []), ...independent].filter(
      (c) => !isTrue(c),
    );
  }

  /** Conditions under which no outsider's step has to come before the transition. */
  private independent(cluster: Cluster, footprint: Footprint, except?: Actor): Expr[] {
    const unrivalled = (access: Access): Expr[] => cluster.averted(cluster.dependents(access, except));
    const always = unrivalled(footprint);
    if (always.every(isTrue) || footprint.transition.sync) return always;
    const isFree = (reads: Iterable<Location>): boolean => {
      const { process, state, writes } = footprint;
      return unrivalled({ process, state, writes, reads: new Set(reads) }).every(isTrue);
    };
    if (!isFree([])) return always;
    const awaits = this.mayAwait && isFree(footprint.effect.flatMap(({ reads }) => reads));
    const options = [awaits ? this.passes(footprint) : FALSE, ...this.ownElements(footprint, isFree)];
    const sometimes = options.filter((option) => !isFalse(option));
    return sometimes.length > 0 ? [any([...sometimes, conjunction(always)])] : always;
  }

  /** Tests of the locals by which the transition picks elements. Where one holds, what it reads is free of rivals. */
  private ownElements({ process, state, transition }: Footprint, isFree: (reads: Location[]) => boolean): Expr[] {
    const { model } = this.system;
    const ranges = rangesOf(model);
    if (!this.indices.has(process)) this.indices.set(process, indexLocals(process));
    return this.indices.get(process)!.map((local) => {
      const range = ranges.evaluate(local, { process, state }).value;
      if (range.max - range.min >= MOST_VALUES || !mentions(transition, local)) return FALSE;
      const readsWith = (value: number): Location[] => {
        const one = specialise(transition, local, value, slotsOf(model)).transition;
        return (isNever(one) ? [] : expressions(one)).flatMap((expr) => mentionedIn(expr, slotsOf(model)));
      };
      const free = valuesIn(range).filter((value) => isFree(readsWith(value)));
      return isAmong(local, free, range);
    });
  }

  /** The part of the guard that only the actor itself can change. While that is false, the transition is harmless. */
  private latch(actor: Actor, footprint: Footprint): Expr {
    if (!this.latches.has(footprint)) {
      const ranges = rangesOf(this.system.model);
      const isOwn = (part: Expr): boolean =>
        ranges
          .evaluate(part, footprint)
          .reads.every((location) => this.system.dependence.writersOf(location).every(({ owner }) => owner === actor));
      const parts = conjuncts(footprint.transition.guard);
      // A guard that fails counts as true, so a part that comes after a possible failure proves nothing.
      const usable = footprint.guard.fails
        ? parts.slice(
            0,
            Math.max(
              0,
              parts.findIndex((part) => !isOwn(part)),
            ),
          )
        : parts;
      const latch = all(usable.filter(isOwn));
      this.latches.set(footprint, ranges.evaluate(latch, footprint).fails ? TRUE : latch);
    }
    return this.latches.get(footprint)!;
  }

  /** C0. For two members it asks for a rendezvous, since either can be elected alone for its other steps. */
  private someEnabled([first, second]: readonly Seat[], steps: readonly Footprint[]): Expr {
    const own = steps.filter(({ process }) => process === first.actor.process);
    const partner = (step: Footprint): Expr =>
      any(answers(second, step).map((answer) => (steps.includes(answer) ? this.passes(answer) : FALSE)));
    const options = own.map((step) => conjunction([this.passes(step), second ? partner(step) : this.ready(step)]));
    return options.some(isTrue) ? TRUE : any(options);
  }

  /** Implies the guard, and cannot fail. */
  private passes({ process, transition, guard }: Footprint): Expr {
    if (guard.fails) return FALSE;
    return rangesOf(this.system.model).behaviour(process, transition)!.blocks ? transition.guard! : TRUE;
  }

  /** Whether a buffered channel lets the transition go. */
  private ready({ transition: { sync } }: Footprint): Expr {
    return sync ? bufferAllows(this.system.model, sync) : TRUE;
  }

  /** A committed state that may have no way out can stop the members for good. */
  private trapsOf(actor: Actor): Threat[] {
    const leaves = (edge: Footprint): boolean => !edge.transition.sync && isTrue(this.passes(edge));
    const traps = actor.states.filter(
      (state) => actor.process.committed.includes(state) && !actor.outgoing.get(state)?.some(leaves),
    );
    return traps.length > 0 ? [{ actor, key: traps, states: () => traps }] : [];
  }

  /** Those that it can meet in a rendezvous. */
  private partnersOf({ outgoing }: Actor): Actor[] {
    const ends = new Set(
      [...outgoing.values()].flat().flatMap(({ rendezvous, opposite }) => (rendezvous ? [opposite] : [])),
    );
    return Array.from(new Set([...ends].flatMap((end) => [...end.keys()])), ({ name }) => this.system.user(name));
  }

  private *meetings(first: Actor, second: Actor): Generator<Situation> {
    const cluster = new Cluster(this.system, [first, second]);
    for (const seat of seatsOf(first)) {
      const offers = first.outgoing.get(seat.state)!.filter(({ rendezvous }) => rendezvous);
      const states = offers.flatMap(({ opposite }) => opposite.get(second.process) ?? []).map(({ from }) => from);
      const facing = Array.from(new Set(states), (state) => ({ actor: second, state }));
      for (const other of facing.filter(mayBeElected)) yield { cluster, seats: [seat, other] };
    }
  }
}

function seatsOf(actor: Actor): Seat[] {
  return Array.from(actor.outgoing.keys(), (state) => ({ actor, state })).filter(mayBeElected);
}

function mayBeElected({ actor, state }: Seat): boolean {
  return !actor.process.committed.includes(state) && actor.outgoing.get(state)!.length <= LONGEST_TEST;
}

/** The transitions at the seat that can join the given one in a rendezvous. */
function answers(seat: Seat | undefined, { rendezvous, transition: { sync } }: Footprint): Footprint[] {
  if (!seat || !rendezvous) return [];
  const offers = seat.actor.outgoing.get(seat.state)!;
  return offers.filter(
    ({ transition: { sync: other } }) => other?.channel === sync!.channel && other.kind !== sync!.kind,
  );
}

function conjunction(conditions: readonly Expr[]): Expr {
  return conditions.some(isFalse) ? FALSE : all([...new Set(conditions)]);
}

function isTrue(expr: Expr): boolean {
  return expr.kind === "literal" && expr.value !== 0;
}

function isFalse(expr: Expr): boolean {
  return expr.kind === "literal" && expr.value === 0;
}

function testsControl(condition: Expr): boolean {
  return subexpressions(condition).some(({ kind }) => kind === "state");
}
