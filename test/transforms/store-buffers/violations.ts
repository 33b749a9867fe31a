import { readFileSync } from "node:fs";
import type { Model } from "../../../src/model/model.js";
import { Fault, Interpreter, type Step } from "../../../src/semantics/interpreter.js";
import type { Counterexample, Trace } from "../../../src/semantics/trace.js";
import { parseExpression, parseModel } from "../../../src/syntax/parse.js";

/** A fixture, with the invariant that its opening comment names. */
export function fixture(name: string) {
  const text = readFileSync(`fixtures/${name}.dve`, "utf8");
  return { model: parseModel({ name: `${name}.dve`, text }), invariant: /--invariant '(.*)'/.exec(text)![1] };
}

/** A shortest run that fails or breaks the invariant. */
export function violation(model: Model, text: string): Counterexample | undefined {
  const invariant = parseExpression({ name: "invariant", text }, model);
  const interpreter = new Interpreter(model);
  const traces = new Map<string, Trace>([[interpreter.initial.join(), { states: [interpreter.initial], steps: [] }]]);
  for (const trace of traces.values()) {
    const state = trace.states.at(-1)!;
    if (interpreter.evaluate(invariant, state) === 0) return { cause: { kind: "invariant", invariant }, trace };
    for (const step of interpreter.steps(state)) {
      const next = interpreter.fire(state, step);
      const steps = [...trace.steps, step];
      if (next instanceof Fault) return { cause: { kind: "error", fault: next }, trace: { ...trace, steps } };
      if (!traces.has(next.join())) traces.set(next.join(), { states: [...trace.states, next], steps });
    }
  }
}

/** The run that takes the enabled step with each of these indices, until it fails. */
export function run(model: Model, choices: readonly number[], loop?: number): Counterexample {
  const interpreter = new Interpreter(model);
  const [states, steps] = [[interpreter.initial], [] as Step[]];
  for (const choice of choices) {
    const enabled = interpreter.steps(states.at(-1)!);
    steps.push(enabled.at(choice % enabled.length) ?? { moves: [] });
    const next = interpreter.fire(states.at(-1)!, steps.at(-1)!);
    if (next instanceof Fault) return { cause: { kind: "error", fault: next }, trace: { states, steps } };
    states.push(next);
  }
  return { cause: { kind: "cycle" }, trace: { states, steps, loop } };
}
