// A transition that reads `a[j]` touches all of `a`, though each of its steps touches one element. Splitting it into one
// case for each value of `j` leaves the state space as it is, and makes every footprint that much sharper.

import { binary, literal, localRef, strengthenGuard } from "../../model/build.js";
import type { VariableRef } from "../../model/expression.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { slotsOf } from "../../model/slots.js";
import { expressions, isGlobal, subexpressions, targets } from "../../model/traverse.js";
import { rangesOf } from "../ranges.js";
import { isModest, isNever, isSame, mentions, specialise, valuesIn } from "../specialise.js";

/** The most cases of one transition, and of all together. */
const MOST = { each: 24, inAll: 6000 };

export interface Unfolded {
  readonly model: Model;
  /** For each transition of the input, in order, its cases. Wherever it is enabled, just one of them is. */
  readonly cases: readonly (readonly Transition[])[];
}

export function unfold(model: Model): Unfolded {
  const cases: Transition[][] = [];
  const most = Math.min(MOST.each, MOST.inAll / model.processes.flatMap(({ transitions }) => transitions).length);
  const processes = model.processes.map((process) => {
    const locals = indexLocals(process);
    const own = process.transitions.map((transition) => casesOf(model, process, transition, locals, most));
    cases.push(...own);
    return { ...process, transitions: own.flat() };
  });
  const same = model.processes.every(({ transitions }, p) =>
    transitions.every((t, i) => processes[p].transitions[i] === t),
  );
  return { model: same ? model : { ...model, processes }, cases };
}

/** The scalar locals by which the process picks elements of global arrays. A huge process is given none. */
export function indexLocals(process: Process): VariableRef[] {
  const { name, variables, transitions } = process;
  if (variables.length === 0 || !isModest(process)) return [];
  const nodes = transitions.flatMap((t) => [...expressions(t), ...targets(t)]).flatMap((expr) => subexpressions(expr));
  const indices = nodes.flatMap((node) => (isGlobal(node) && node.index ? subexpressions(node.index) : []));
  return variables
    .filter(({ array, constant }) => !array && !constant)
    .map((variable) => localRef(name, variable.name))
    .filter((local) => indices.some((node) => isSame(node, local)));
}

function casesOf(
  model: Model,
  process: Process,
  whole: Transition,
  locals: readonly VariableRef[],
  most: number,
): Transition[] {
  const ranges = rangesOf(model);
  if (!ranges.behaviour(process, whole)) return [whole];
  let cases = [whole];
  for (const local of locals.filter((one) => mentions(whole, one))) {
    const range = ranges.evaluate(local, { process, state: whole.from }).value;
    if (range.min === range.max || cases.length * (range.max - range.min + 1) > most) continue;
    cases = cases.flatMap((one) =>
      valuesIn(range).flatMap((value) => {
        const { transition } = specialise(one, local, value, slotsOf(model));
        return isNever(transition) ? [] : [strengthenGuard(transition, binary(local, "==", literal(value)))];
      }),
    );
  }
  return cases;
}
