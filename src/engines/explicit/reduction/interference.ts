// Derives the rules of a system from its footprints and its guards.

import { type Footprint, footprintsOf, writtenSlots } from "../../../analysis/footprint.js";
import { append, groupBy } from "../../../analysis/groups.js";
import type { Location } from "../../../analysis/location.js";
import { actorOf } from "../../../analysis/order/actor.js";
import type { Independence } from "../../../analysis/order/lssa.js";
import type { Unfolded } from "../../../analysis/order/unfold.js";
import type { Expr } from "../../../model/expression.js";
import type { Model, Process } from "../../../model/model.js";
import { slotsOf } from "../../../model/slots.js";
import { Guards } from "./guards.js";
import type { Rules } from "./rules.js";
import { columnsOf, lists, type Matrix, matrix, relate, relateAll, shared, unrelate } from "./tables.js";

export interface Concerns {
  /** Whether a broken claim of `Process.bounds` must stay reachable, as a broken assertion must. */
  readonly bounds: boolean;
  /** Whether it matters that a committed state with no way out stops everybody. */
  readonly traps: boolean;
  /** Pairs that commute, and do not disable each other, whatever their footprints say. */
  readonly independent?: Independence;
}

export interface Interference {
  readonly rules: Rules;
  readonly conditions: readonly Expr[];
  /** By move. A claim has none, and neither has a transition that is never enabled. */
  readonly footprints: readonly (Footprint | undefined)[];
}

interface Entry {
  readonly process: Process;
  readonly footprint?: Footprint;
  readonly needs: readonly number[];
}

export function interferenceOf({ model, cases }: Unfolded, concerns: Concerns): Interference {
  const guards = new Guards(model);
  const moves = entriesOf(model, guards, concerns);
  const footprints = moves.map(({ footprint }) => footprint);
  const users = guards.conditions.map((): number[] => []);
  moves.forEach(({ needs }, move) => needs.forEach((condition) => users[condition].push(move)));
  const writers = index(footprints, ({ writes }) => writes);

  const enables = matrix(moves.length, users.length);
  const conflicts = matrix(moves.length, moves.length);
  users.forEach((needy, condition) => {
    const disabling = [];
    for (const move of new Set(guards.reads(condition).flatMap((location) => writers.get(location) ?? []))) {
      const { mayHold, mayNotHold } = guards.after(footprints[move]!, condition);
      if (mayHold) relate(enables, move, condition);
      if (mayNotHold) disabling.push(move);
    }
    clash(conflicts, needy, disabling);
  });
  addDataConflicts(model, conflicts, footprints, writers);
  if (concerns.independent) acquit(conflicts, footprints, concerns.independent);
  if (concerns.traps) relateAll(conflicts, [...moves.keys()], trapsAmong(moves));

  const actors = numbered(moves.map(({ process, footprint }) => actorOf(process, footprint?.transition)));
  const rivals = actors.map((actor, move) => columnsOf(conflicts, move).filter((m) => actors[m] !== actor).length);
  const tables = { needs: lists(moves.map(({ needs }) => needs)), users: lists(users), ...meetings(model, footprints) };
  let next = 0;
  const possible = cases.map((some) => some.map(() => next++).filter((move) => footprints[move]));
  const rules = {
    ...tables,
    cases: lists(possible),
    enables,
    conflicts,
    actors: shared(actors),
    rivals: shared(rivals),
  };
  return { rules, conditions: guards.conditions, footprints };
}

function entriesOf(model: Model, guards: Guards, { bounds }: Concerns): Entry[] {
  const transitions = model.processes.flatMap((process) =>
    process.transitions.map((transition): Entry => {
      const footprint = footprintsOf(model).get(transition);
      return footprint?.possible
        ? { process, footprint, needs: guards.ofTransition(footprint) }
        : { process, needs: [] };
    }),
  );
  const claims = model.processes.flatMap((process) =>
    [...process.assertions, ...(bounds ? process.bounds : [])].map((claim) => ({
      process,
      needs: guards.ofClaim(process, claim),
    })),
  );
  return [...transitions, ...claims];
}

type Footprints = Interference["footprints"];

function index<Key>(footprints: Footprints, keysOf: (footprint: Footprint) => Iterable<Key>): Map<Key, number[]> {
  const moves = new Map<Key, number[]>();
  footprints.forEach((footprint, move) => {
    for (const key of new Set(footprint && keysOf(footprint))) append(moves, key, move);
  });
  return moves;
}

function clash(conflicts: Matrix, some: readonly number[], others: readonly number[]): void {
  relateAll(conflicts, some, others);
  relateAll(conflicts, others, some);
}

/** Guards are left to the conditions, unless they may fail, and so is the order in which control states change. */
function addDataConflicts(
  model: Model,
  conflicts: Matrix,
  footprints: Footprints,
  writers: ReadonlyMap<Location, number[]>,
): void {
  const readers = index(footprints, ({ guard, transfer, effect }) =>
    [...(guard.fails ? [guard] : []), ...transfer, ...effect].flatMap(({ reads }) => reads),
  );
  for (const [location, moves] of writers) {
    clash(conflicts, moves, readers.get(location) ?? []);
    if (location >= slotsOf(model).all.length) continue;
    for (const [value, alike] of groupBy(moves, (move) => constantStored(footprints[move]!, location))) {
      const agreeing = new Set(value === undefined ? [] : alike);
      const differing = moves.filter((move) => !agreeing.has(move));
      relateAll(conflicts, alike, differing);
    }
  }
}

/** Two stores of one value commute. */
function constantStored({ transfer, effect }: Footprint, slot: Location): number | undefined {
  const stores = [...transfer, ...effect].filter((action) => writtenSlots(action).includes(slot));
  const value = stores[0]?.value.min;
  return stores.every(({ value: { min, max } }) => min === value && max === value) ? value : undefined;
}

function acquit(conflicts: Matrix, footprints: Footprints, independent: Independence): void {
  const numbers = index(footprints, ({ transition }) => [transition]);
  for (const [transition, [move]] of numbers) {
    for (const other of independent.get(transition) ?? []) unrelate(conflicts, move, numbers.get(other)![0]);
  }
}

/** The moves into a committed state that has no sure way out. */
function trapsAmong(moves: readonly Entry[]): number[] {
  const sure = moves.filter(({ footprint, needs }) => footprint && !footprint.transition.sync && needs.length === 1);
  const open = new Set(sure.map(({ process, footprint }) => `${process.name}.${footprint!.state}`));
  return moves.flatMap(({ process, footprint }, move) => {
    const to = footprint?.transition.to;
    return to !== undefined && process.committed.includes(to) && !open.has(`${process.name}.${to}`) ? [move] : [];
  });
}

function numbered<Key>(keys: readonly Key[]): number[] {
  const numbers = new Map(Array.from(new Set(keys), (key, number) => [key, number]));
  return keys.map((key) => numbers.get(key)!);
}

/** Channel c has its senders at end 2c and its receivers at end 2c + 1. */
function meetings({ channels }: Model, footprints: Footprints): Pick<Rules, "facing" | "ends"> {
  const numbers = new Map(channels.map(({ name }, number) => [name, number]));
  const endOf = ({ rendezvous, transition: { sync } }: Footprint): number[] =>
    rendezvous ? [2 * numbers.get(sync!.channel)! + Number(sync!.kind === "receive")] : [];
  const moves = index(footprints, endOf);
  return {
    facing: shared(footprints.map((footprint) => (footprint?.rendezvous ? endOf(footprint)[0] ^ 1 : -1))),
    ends: lists(Array.from({ length: 2 * channels.length }, (_, end) => moves.get(end) ?? [])),
  };
}
