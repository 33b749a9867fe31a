import type { Expr } from "../model/expression.js";
import type { Process } from "../model/model.js";
import type { State } from "../model/slots.js";
import { allProcesses } from "../model/traverse.js";
import { catchFault, evaluate, Fault } from "./evaluate.js";
import { Interpreter } from "./interpreter.js";
import type { Cause } from "./trace.js";

/** The first invariant or assertion that is false, or fails. `view` is how a process reads the state. */
export function brokenClaim(
  interpreter: Interpreter,
  invariants: readonly Expr[],
  state: State,
  view: (reader: Process | undefined, slot: number) => number = (_, slot) => state[slot],
): Cause | undefined {
  const test = (condition: Expr, cause: Cause, reader?: Process): Cause | undefined => {
    const value = catchFault(() => evaluate(condition, interpreter.slots, (slot) => view(reader, slot)));
    return value instanceof Fault ? { kind: "error", fault: value } : value === 0 ? cause : undefined;
  };
  return [
    ...invariants.map((invariant) => test(invariant, { kind: "invariant", invariant })),
    ...allProcesses(interpreter.model).flatMap((process) =>
      process.assertions
        .filter((assertion) => assertion.state === interpreter.controlState(process, state))
        .map((assertion) => test(assertion.condition, { kind: "assertion", process, assertion }, process)),
    ),
  ].find((cause) => cause !== undefined);
}
