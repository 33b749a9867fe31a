// An x86 test with small values as an ordinary model, with its fences and locks as a placement.

import { binary, buildModel, inState, literal } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import { flatMap } from "../../model/lists.js";
import type { Model, Process, Transition } from "../../model/model.js";
import type { PlacementItem } from "../../model/placement.js";
import type { Slots } from "../../model/slots.js";
import { lengthOf } from "../declarations.js";
import { type Column, type Comparison, conditionsOf, outcomeAbsent, type Readout } from "../outcomes.js";
import { namedLocations, printLocation } from "../propositions.js";
import { isConstant, type LitmusTest, type Location, refuse } from "../test.js";
import { type Instruction, isX86, WIDE, type X86Test } from "./instruction.js";
import { Storage } from "./storage.js";
import { END, itemsOn, type Site, ThreadTranslation } from "./thread.js";

export interface Translation extends Readout {
  readonly test: X86Test;
  readonly storage: Storage;
  /** Its deadlocks are the final states, with buffers or without. */
  readonly model: Model;
  readonly placement: readonly PlacementItem[];
  readonly sites: readonly Site[];
}

/** Whether the code is fit for `translate`, which may still find values or sizes that are not. */
export function isTranslatable(test: LitmusTest): boolean {
  const isWide = ({ operation, operands, spoils }: Instruction): boolean =>
    WIDE.some((wide) => wide === operation) || !!spoils || (operation === "shl" && operands[1].kind !== "number");
  const arrays = test.declarations.filter((one) => lengthOf(one) !== undefined).map(({ location }) => location.name);
  const isWhole = (one: Location): boolean =>
    one.kind === "cell" && one.element === undefined && arrays.includes(one.name);
  return (
    isX86(test) &&
    !test.threads.some((code) => code.some(isWide)) &&
    (arrays.length === 0 || !namedLocations(test).some(isWhole))
  );
}

/** The test must be translatable. */
export function translate(given: LitmusTest): Translation {
  const test = given as X86Test;
  const storage = new Storage(test);
  const threads = test.threads.map((code, thread) => new ThreadTranslation(storage, thread, code));
  const processes = threads.map((thread) => thread.process());
  const { filter, proposition } = conditionsOf(test, (comparison) => equality(comparison, storage));
  return {
    storage,
    model: buildModel({ variables: storage.variables(), processes, notes: [`The litmus test ${test.name}.`] }),
    placement: flatMap(threads, ({ placement }) => placement),
    sites: flatMap(threads, ({ sites }) => sites),
    filter,
    proposition,
    test,
    column: (location, slots) => columnOf(location, slots, storage),
  };
}

function equality(comparison: Comparison, storage: Storage): Expr {
  const { left } = comparison;
  if (comparison.kind === "elements") refuse("bad-array", `${left.name} is not an array`, left.position);
  const { right } = comparison;
  const value = isConstant(right) ? literal(storage.encode(right, storage.at(left).bits)) : storage.reference(right);
  return binary(storage.reference(left), "==", value);
}

function columnOf(location: Location, slots: Slots, storage: Storage): Column {
  const slot =
    slots.variable(storage.reference(location)).slot + (location.kind === "cell" ? (location.element ?? 0) : 0);
  const [label, holder] = [printLocation(location), storage.at(location)];
  return { text: (state) => `${label}=${storage.decode(holder, state[slot])}`, compare: (a, b) => a[slot] - b[slot] };
}

const DONE = "done";

/**
 * The test for the commands that take an invariant. Each thread ends with a fenced step, so that the control states
 * alone tell a final state.
 */
export function withInvariant(
  translation: Translation,
): Pick<Translation, "model" | "placement"> & { invariant: Expr } {
  const { model, placement } = translation;
  const closing = model.processes.map(({ name, transitions }): Transition => {
    const origin = { kind: "user", process: name, transition: transitions.length + 1 } as const;
    return { from: END, to: DONE, effect: [], origin };
  });
  const processes = model.processes.map((process, i): Process => ({
    ...process,
    states: [...process.states, DONE],
    transitions: [...process.transitions, closing[i]],
  }));
  const final = processes.map(({ name }) => inState(name, DONE));
  return {
    model: { ...model, processes },
    placement: [...placement, ...itemsOn(closing, "fence")],
    invariant: outcomeAbsent(translation, final),
  };
}
