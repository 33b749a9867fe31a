// A flush commutes with every step that cannot notice it, so a run can put it off until just before one that can. Where
// nobody is elected, a queue is therefore flushed only if some process is about to notice, or if none can move.
// docs/internals/reductions.md has the argument.
import { components } from "../../src/analysis/components.js";
import { type Footprint, writtenSlots } from "../../src/analysis/footprint.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { isModest } from "../../src/analysis/specialise.js";
import { observedLocations } from "../../src/analysis/visibility.js";
import { all, any, binary, FALSE, inState, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Process } from "../../src/model/model.js";
import { balancedAny, guardPasses } from "../../src/model/readiness.js";
import { slotsOf } from "../../src/model/slots.js";
import { subexpressions } from "../../src/model/traverse.js";
import type { Location } from "../store-buffers/buffer.js";
import type { Buffered } from "../store-buffers/insert.js";
import { type Plan, planner } from "../store-buffers/plan.js";
import type { Actor, System } from "./actors.js";
import { type Globals, globalsOf, interestOf, named } from "./interest.js";
import type { Stores } from "./stores.js";

/** Queues, and expression nodes in all the printed conditions together. */
const MOST = { queues: 128, printedNodes: 80_000 };

/** Queues that may store to the same locations, so that the order of their flushes matters. */
interface Group {
  readonly flushers: readonly Actor[];
  readonly locations: Globals;
}

/** For each flusher that can wait, the condition under which it must not. The conditions cannot fail. */
export function lazyFlushes(system: System, buffered: Buffered, stores: Stores): Map<Actor, Expr> {
  const { model, keep, queues } = system;
  const commits = model.processes.some(({ committed }) => committed.length > 0);
  const plain = queues.every(({ owner, length }) => length && stores.isPlain(owner));
  if (keep.temporal || model.property || commits || !plain || queues.length === 0 || queues.length > MOST.queues)
    return new Map();
  if (!buffered.source.processes.every(isModest)) return new Map();
  const observed = globalsOf([...observedLocations(model, keep.observed)].filter((l) => l < slotsOf(model).all.length));
  const groups = groupsOf(system).filter(({ locations }) => (locations & observed) === 0n);
  const watchers = buffered.source.processes.map((user) => watcher(user, system, buffered));
  const idle = not(balancedAny(system.footprints.flatMap((footprint) => whereEnabled(system, footprint))));
  const delayed = new Map<Actor, Expr>();
  let nodes = 0;
  for (const group of idle.kind === "literal" && idle.value ? [] : groups) {
    const tests = watchers.map((notices) => notices(group));
    const condition = any([...tests, idle]);
    nodes += subexpressions(condition).length * group.flushers.flatMap(flushesOf).length;
    if (nodes > MOST.printedNodes) break;
    if (!tests.includes(TRUE)) for (const flusher of group.flushers) delayed.set(flusher, condition);
  }
  return delayed;
}

function flushesOf({ outgoing }: Actor): Footprint[] {
  return [...outgoing.values()].flat();
}

function groupsOf({ actors, model }: System): Group[] {
  const isMemory = (index: number): boolean => {
    const slot = slotsOf(model).all[index];
    return slot.kind === "variable" && !slot.variable.origin;
  };
  const stored = (flusher: Actor): Globals =>
    globalsOf(flushesOf(flusher).flatMap(({ effect }) => effect.flatMap(writtenSlots).filter(isMemory)));
  const locations = new Map(actors.filter(({ queue }) => queue).map((flusher) => [flusher, stored(flusher)]));
  const flushers = [...locations.keys()];
  const rivals = (one: Actor): Actor[] => flushers.filter((other) => locations.get(one)! & locations.get(other)!);
  return components(flushers, rivals).map((members) => ({
    flushers: members,
    locations: members.reduce((set, member) => set | locations.get(member)!, 0n),
  }));
}

/** Says where the next step of a process, or one of its claims, may depend on a flush of a group. */
function watcher(user: Process, { model }: System, { source, options }: Buffered): (group: Group) => Expr {
  const slots = slotsOf(model);
  const interest = interestOf(user, model);
  const plans = user.transitions.map(planner(source, options));
  return ({ flushers, locations }) => {
    const own = flushers.map(({ queue }) => queue!).filter(({ owner }) => owner === user.name);
    const pending = any(own.map(({ empty }) => not(empty)));
    const waits = ({ drains, writes }: Plan): Expr[] => {
      const direct = writes.filter(({ route }) => route !== "buffered");
      if (direct.some(({ target }) => named(target, slots) & locations)) return [TRUE];
      if (drains || writes.some(({ route }) => route === "atomic")) return [pending];
      return own.map(({ location, length, capacity }) => {
        const enters = ({ route, target }: Plan["writes"][number]): boolean =>
          route === "buffered" && (!location || mayName(target, location));
        const count = writes.filter(enters).length;
        return count > 0 ? binary(length!, ">", literal(capacity - count)) : FALSE;
      });
    };
    return interest.where((state) => {
      // A process reads the same whether or not its own stores have been flushed.
      const reads = own.length < flushers.length ? interest.at(state, "next", locations) : FALSE;
      const tests = [reads, ...plans.filter(({ transition }) => transition.from === state).flatMap(waits)];
      return tests.includes(TRUE) ? TRUE : any([...new Set(tests)]);
    });
  };
}

function mayName({ name, index }: VariableRef, { variable, element }: Location): boolean {
  return name === variable && (index?.kind !== "literal" || index.value === element);
}

/** A condition under which a process has this step, if it needs no partner. */
function whereEnabled({ model }: System, { process, transition, guard }: Footprint): Expr[] {
  if (transition.origin.kind === "flush" || transition.sync) return [];
  const { blocks } = rangesOf(model).behaviour(process, transition)!;
  const passes = guard.fails ? guardPasses(model, transition) : blocks ? transition.guard! : TRUE;
  return [all([inState(process.name, transition.from), passes])];
}
