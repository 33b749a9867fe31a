/** Finds the steps that make several shared accesses at once, which hardware would make one after the other. */
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, Process, Transition } from "../../src/model/model.js";
import { bears, isShared, type Placement, sharedWrites, siteKey } from "../../src/model/placement.js";
import { isRendezvous } from "../../src/model/readiness.js";
import { type Slots, slotsOf } from "../../src/model/slots.js";
import { expressions, subexpressions, targets } from "../../src/model/traverse.js";

export function loadsIn(exprs: readonly Expr[], slots: Slots): VariableRef[] {
  return exprs.flatMap((expr) => subexpressions(expr)).filter((node): node is VariableRef => isShared(node, slots));
}

/** `locked` has items on further steps that are one instruction. Only the loads that are `contended` count. */
export function joinedSteps(
  model: Model,
  locked: Placement,
  contended: (process: Process, name: string) => boolean = () => true,
): Transition[] {
  const slots = slotsOf(model);
  const instructions = new Set(locked.map(siteKey));
  return model.processes.flatMap((process) =>
    process.transitions.filter((transition) => {
      const { origin } = transition;
      if (origin.kind !== "user" || instructions.has(siteKey(origin)) || staysWhole(model, process, transition))
        return false;
      const loads = loadsIn(expressions(transition), slots).filter(({ name }) => contended(process, name));
      return loads.length + targets(transition).filter((target) => isShared(target, slots)).length > 1;
    }),
  );
}

/** Those on which a verdict may rest. To load what no other process writes gives the same value at any moment. */
export function racyJoinedSteps(model: Model, locked: Placement): Transition[] {
  const writers = new Map<string, Set<Process>>();
  for (const process of model.processes) {
    for (const name of process.transitions.flatMap((transition) => sharedWrites(model, transition))) {
      writers.set(name, (writers.get(name) ?? new Set<Process>()).add(process));
    }
  }
  return joinedSteps(model, locked, (reader, name) => [...(writers.get(name) ?? [])].some((one) => one !== reader));
}

function staysWhole(model: Model, { committed }: Process, transition: Transition): boolean {
  const { from, to, sync } = transition;
  return (
    bears(transition, "locked") ||
    committed.includes(from) ||
    committed.includes(to) ||
    (!!sync && isRendezvous(model, sync))
  );
}
