// No engine is trusted with a violation, and neither is a reduction or an automaton.

import type { Buffered } from "../../transforms/store-buffers/insert.js";
import type { Obligation } from "../analysis/obligation.js";
import { withoutProperty } from "../ltl/attach.js";
import { holdsOnLasso } from "../ltl/evaluate.js";
import type { Formula } from "../ltl/formula.js";
import type { Model } from "../model/model.js";
import { Interpreter } from "../semantics/interpreter.js";
import { lift } from "../semantics/lift.js";
import { confirmUnsafe, replay } from "../semantics/replay.js";
import { confirmTimed, runTimed, withDelays } from "../semantics/time.js";
import type { Counterexample, Finding, Trace } from "../semantics/trace.js";

/** The engine's findings in `searched`, as runs of the model with buffers, and with its clocks if it had any. */
export function replayAll(
  findings: readonly Finding[],
  searched: Model,
  buffered: Buffered,
  obligation: Obligation,
): Counterexample[] {
  const system = withoutProperty(buffered.model);
  return findings.map((finding) => {
    if (finding.steps) return confirmTimed(system, obligation, finding.steps);
    return withClocks(buffered, confirm(system, obligation, replay(searched, obligation, finding)));
  });
}

/** A run of a digitised model is run again on the model with clocks, with delays for its ticks. */
export function withClocks({ digitised }: Buffered, { cause, trace }: Counterexample): Counterexample {
  return {
    cause,
    trace: digitised ? runTimed(withoutProperty(digitised.from), withDelays(trace, digitised.unit)) : trace,
  };
}

/** Establishes the violation anew, without the reductions and without the automaton. */
function confirm(system: Model, obligation: Obligation, { cause, trace: found }: Counterexample): Counterexample {
  const { formula } = obligation;
  if (cause.kind === "assertion" && formula && !system.processes.some(({ name }) => name === cause.process.name)) {
    // The monitor reads the bad prefix's last state by taking one more step.
    return { cause: { kind: "prefix" }, trace: lift(system, { ...found, steps: found.steps.slice(0, -1) }) };
  }
  const trace = lift(system, found);
  if (cause.kind === "invariant" || cause.kind === "deadlock") return confirmUnsafe(system, obligation, trace);
  if (cause.kind === "cycle" && formula && holdsOn(system, formula, trace)) {
    throw new Error("A lasso satisfies the formula that it should violate.");
  }
  return { cause, trace };
}

function holdsOn(system: Model, formula: Formula, { states, steps, loop }: Trace): boolean {
  const interpreter = new Interpreter(system);
  return holdsOnLasso(formula, steps.length, loop!, (atom, at) => interpreter.evaluate(atom, states[at]) !== 0);
}
