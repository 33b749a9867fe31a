import type { Specification } from "../../../src/analysis/obligation.js";
import { withAutomaton, withoutProperty } from "../../../src/ltl/attach.js";
import type { Model } from "../../../src/model/model.js";
import { assumeFairness } from "../../../src/pipeline/passes.js";
import { Fault } from "../../../src/semantics/interpreter.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import type { BufferOptions } from "../../../transforms/store-buffers/plan.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { ERROR, stateGraph } from "../../support/state-graph.js";

/** Thrown where a state space is too large to enumerate. */
export class TooLarge extends Error {}

function graphOf(model: Model, limit: number) {
  const graph = stateGraph(model, limit);
  if (!graph) throw new TooLarge();
  return graph;
}

/** Decides the specification on the interpreter's whole state graph, with no search and no replay. */
export function isCorrect(model: Model, specification: Specification, options: BufferOptions, limit = 400) {
  const { invariants = [], deadlock, formulas = [], fair = false } = specification;
  const buffered = insertBuffers(model, options);
  const { states, edges, interpreter } = graphOf(withoutProperty(buffered.model), limit);
  const unsafe = states.some((state, i) => {
    const asserted = buffered.model.processes.flatMap((process) =>
      process.assertions.filter((claim) => claim.state === interpreter.controlState(process, state)),
    );
    const values = [...invariants, ...asserted.map(({ condition }) => condition)].map((claim) =>
      interpreter.evaluate(claim, state),
    );
    const stops = edges[i].some(({ to }) => to === ERROR) || (deadlock && edges[i].length === 0);
    return stops || values.some((value) => value === 0 || value instanceof Fault);
  });
  if (unsafe) return false;
  const products = formulas.map(({ formula }) => withAutomaton(buffered.model, formula));
  if (model.property) products.push(buffered.model);
  return !products.some((product) => hasAcceptingCycle(graphOf(assumeFairness(product, buffered, fair), 4 * limit)));
}

export function subsets<T>(items: readonly T[]) {
  return items.reduce<T[][]>((all, item) => [...all, ...all.map((subset) => [...subset, item])], [[]]);
}
