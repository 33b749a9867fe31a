import { TYPE_RANGE } from "../../src/model/arithmetic.js";
import { any, assign, binary, globalRef, literal } from "../../src/model/build.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr } from "../../src/model/expression.js";
import type { Assignment, Model, Transition, Variable } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { isRendezvous } from "../../src/model/readiness.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";

/** A variable that says which marks the last step bore, by a code for each combination. 0 stands for none. */
interface Recorder {
  readonly variable: Variable;
  readonly code: (transition: Transition) => number;
  readonly visited: (set: number) => Expr[];
}

/**
 * Replaces the marks on the system's transitions with variables that record the last step, which the acceptance sets
 * then read. A deadlock keeps the last record for ever, so a set with such marks must hold in every deadlock anyway.
 * Each side of a rendezvous has its own variable, since both may not assign one.
 */
export function recordMarks(model: Model): Model {
  const transitions = model.processes.flatMap((process) => process.transitions);
  if (!transitions.some(({ marks }) => marks?.length)) return model;
  const side = ({ sync }: Transition): string | undefined =>
    sync && isRendezvous(model, sync) ? sync.kind : undefined;
  const fresh = freshNames(model);
  const recorderFor = (name: string, receiving: boolean): Recorder | undefined => {
    const marked = transitions.filter((t) => t.marks?.length && (side(t) === "receive") === receiving);
    return marked.length > 0 ? recorder(fresh(name), marked) : undefined;
  };
  const mover = recorderFor("last_move", false);
  const receiver = recorderFor("last_receive", true);
  if (receiver) refuseListener(model);

  const record = (transition: Transition): Transition => {
    const receives = side(transition) === "receive";
    const updates = [];
    if (mover && !receives) updates.push(update(mover, mover.code(transition)));
    if (receiver && side(transition) !== "send")
      updates.push(update(receiver, receives ? receiver.code(transition) : 0));
    return { ...transition, marks: undefined, effect: [...transition.effect, ...updates] };
  };
  const recorders = [mover, receiver].filter((some) => some !== undefined);
  return {
    ...mapProcesses(model, (process) => mapTransitions(process, record)),
    variables: [...model.variables, ...recorders.map(({ variable }) => variable)],
    acceptance: model.acceptance.map(({ name, states }, set) => ({
      name,
      states: any([...recorders.flatMap(({ visited }) => visited(set)), states]),
    })),
  };
}

function recorder(name: string, marked: readonly Transition[]): Recorder {
  const combinations = [...new Map(marked.map(({ marks }) => [String(marks), marks!])).values()];
  const codes = new Map(combinations.map((marks, i) => [String(marks), i + 1]));
  const type = codes.size <= TYPE_RANGE.byte.max ? "byte" : "int";
  return {
    variable: { name, type, constant: false, array: false, initial: [0], origin: { role: "fairness" } },
    code: ({ marks }) => codes.get(String(marks)) ?? 0,
    visited: (set) =>
      combinations.flatMap((marks, i) => (marks.includes(set) ? [binary(globalRef(name), "==", literal(i + 1))] : [])),
  };
}

function update({ variable }: Recorder, code: number): Assignment {
  return assign(globalRef(variable.name), literal(code));
}

/** A send that the property process receives would leave the receivers' record as it was. */
function refuseListener({ property }: Model): void {
  const listening = property?.transitions.find(({ sync }) => sync);
  if (!listening) return;
  const message = "weak fairness cannot be written into a property process that receives from a channel";
  throw new InputError(error("fairness-with-listener", message, listening.position));
}
