// A litmus test as an ordinary model, with its fences and locks as a placement.

import { all, binary, buildModel, inState, literal, not, TRUE } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Process, Transition } from "../../model/model.js";
import type { PlacementItem } from "../../model/placement.js";
import { balancedAny } from "../../model/readiness.js";
import { Storage } from "./storage.js";
import { isConstant, type LitmusTest, type Proposition } from "../test.js";
import { END, itemsOn, type Site, ThreadTranslation } from "./thread.js";

export interface Translation {
  readonly test: LitmusTest;
  readonly storage: Storage;
  /** Its deadlocks are the final states, with buffers or without. */
  readonly model: Model;
  readonly placement: readonly PlacementItem[];
  readonly sites: readonly Site[];
  readonly filter: Expr;
  readonly proposition: Expr;
}

export function translate(test: LitmusTest): Translation {
  const storage = new Storage(test);
  const threads = test.threads.map((code, thread) => new ThreadTranslation(storage, thread, code));
  const processes = threads.map((thread) => thread.process());
  return {
    test,
    storage,
    model: buildModel({ variables: storage.variables(), processes, notes: [`The litmus test ${test.name}.`] }),
    placement: threads.flatMap(({ placement }) => placement),
    sites: threads.flatMap(({ sites }) => sites),
    filter: test.filter ? expressionOf(test.filter, storage) : TRUE,
    proposition: expressionOf(test.condition.proposition, storage),
  };
}

const LONGEST_CONJUNCTION = 16;

function expressionOf(proposition: Proposition, storage: Storage): Expr {
  if (proposition.kind === "constant") return literal(Number(proposition.value));
  if (proposition.kind === "equal") {
    const { left, right } = proposition;
    const value = isConstant(right) ? literal(storage.encode(right, storage.at(left).bits)) : storage.reference(right);
    return binary(storage.reference(left), "==", value);
  }
  const operands = proposition.operands.map((operand) => expressionOf(operand, storage));
  if (proposition.kind === "not") return not(operands[0]);
  if (proposition.kind === "implies") return binary(operands[0], "imply", operands[1]);
  if (proposition.kind === "or") return balancedAny(operands);
  return operands.length <= LONGEST_CONJUNCTION ? all(operands) : not(balancedAny(operands.map(not)));
}

/** The invariant that the outcome in question never comes about: that of `exists` or `~exists`, or a breach of `forall`. */
export function outcomeAbsent({ test, filter, proposition }: Translation, final: readonly Expr[]): Expr {
  const { quantifier, position } = test.condition;
  return { ...not(all([...final, filter, quantifier === "forall" ? not(proposition) : proposition])), position };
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
