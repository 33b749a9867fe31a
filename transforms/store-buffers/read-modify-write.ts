/**
 * A transition that reads and writes one global is indivisible under SC, so its author probably meant an instruction
 * such as test-and-set. With a store buffer, the write takes effect later than the read.
 */
import { groupBy } from "../../src/analysis/groups.js";
import { type Diagnostic, warning } from "../../src/model/diagnostic.js";
import type { VariableRef } from "../../src/model/expression.js";
import type { Model, Transition } from "../../src/model/model.js";
import { itemKey, partsOfStep, type Placement, type PlacementItem, sitesOn } from "../../src/model/placement.js";
import { slotsOf } from "../../src/model/slots.js";
import { expressions, isGlobal, subexpressions, targets } from "../../src/model/traverse.js";
import { fixedElement } from "./indices.js";

/** The atomic writes that `--atomic-rmw` adds. */
export function readModifyWrites(model: Model): Placement {
  return find(model).map(({ item }) => item);
}

/** The read-modify-writes that the placement makes locked instructions. */
export function lockedAmong(model: Model, placement: Placement): Placement {
  const placed = new Set(placement.map(itemKey));
  return placed.size > 0 ? readModifyWrites(model).filter((item) => placed.has(itemKey(item))) : [];
}

/**
 * One warning for each read-modify-write that the placement does not make atomic. A location with one writer needs no
 * locked instruction, so its code will have none, and an atomic write would be a fence that the code lacks.
 */
export function readModifyWriteWarnings(model: Model, placement: Placement = []): Diagnostic[] {
  const placed = new Set(placement.map(itemKey));
  return contended(model)
    .filter(({ item }) => !placed.has(itemKey(item)))
    .map(({ item, target }) => {
      const message = `${item.process}:${item.transition} reads and writes ${target.name}, but the write is buffered`;
      const hint = `if it is a locked instruction, write /*@ locked */ in its braces, or use --atomic-rmw or the placement item '${itemKey(item)}'`;
      return warning("read-modify-write", message, target.position, hint);
    });
}

/** An atomic write makes a read-modify-write indivisible only while its step is whole. */
export function partedWarnings(whole: Model, split: Model, placement: Placement): Diagnostic[] {
  const placed = new Set(placement.map(itemKey));
  const isParted = ({ process, transition }: PlacementItem): boolean =>
    partsOfStep(slotsOf(split).process(process).process, transition).length > 1;
  return contended(whole)
    .filter(({ item }) => placed.has(itemKey(item)) && isParted(item))
    .map(({ item, target }) => {
      const message = `${item.process}:${item.transition} writes ${target.name} atomically, but reads it in an earlier part`;
      const hint = "if it is a locked instruction, write /*@ locked */ in its braces, or use --atomic-rmw";
      return warning("read-modify-write", message, target.position, hint);
    });
}

/** Those on a location that another process writes too. */
function contended(model: Model): ReturnType<typeof find> {
  const writes = groupBy(
    model.processes.flatMap(({ name, transitions }) =>
      transitions.flatMap(targets).flatMap((target) => (isGlobal(target) ? { process: name, target } : [])),
    ),
    ({ target }) => target.name,
  );
  return find(model).filter(({ item, target }) =>
    writes.get(target.name)!.some((other) => other.process !== item.process && mayMeet(other.target, target, model)),
  );
}

function find(model: Model): { item: PlacementItem; target: VariableRef }[] {
  return model.processes.flatMap(({ transitions }) =>
    transitions.flatMap((transition) => {
      const modified = modifiedGlobals(transition, model);
      return sitesOn(model, transition, ["atomic"]).flatMap((item) => {
        const target = modified.find(({ name }) => item.kind === "atomic" && name === item.variable);
        return target ? [{ item, target }] : [];
      });
    }),
  );
}

/** The targets that the transition may also read. */
function modifiedGlobals(transition: Transition, model: Model): VariableRef[] {
  const reads = expressions(transition)
    .flatMap((expr) => subexpressions(expr))
    .filter(isGlobal);
  return targets(transition).filter((target) => isGlobal(target) && reads.some((read) => mayMeet(read, target, model)));
}

/** Two different constant indices never meet. */
function mayMeet(a: VariableRef, b: VariableRef, model: Model): boolean {
  if (a.name !== b.name) return false;
  const [i, j] = [a, b].map((reference) => fixedElement(reference, slotsOf(model)));
  return i === undefined || j === undefined || i === j;
}
