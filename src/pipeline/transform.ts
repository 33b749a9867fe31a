import { augmentFormula } from "../../transforms/fairness/augment.js";
import { degeneralise } from "../../transforms/fairness/degeneralise.js";
import { Precision } from "../../transforms/store-buffers/summary/precision.js";
import { MAX_SLOTS } from "../../transforms/store-buffers/summary/queue.js";
import { keepFor, type Specification } from "../analysis/obligation.js";
import { type Keep, ONLY_DEADLOCKS } from "../analysis/order/keep.js";
import { classify, withAutomaton } from "../ltl/attach.js";
import { forCombine } from "../ltl/combine.js";
import { type Formula, infix } from "../ltl/formula.js";
import { error, InputError, locating } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { withoutCarriedOut } from "./annotations.js";
import type { Options } from "./settings.js";
import { assumeFairness, bufferAndReduce, type PassOptions, type Reduced } from "./passes.js";
import { printsClocks } from "./time.js";

export interface TransformOptions extends Omit<PassOptions, "depth">, Pick<Options, "depth" | "precision" | "slots"> {
  /** Return the formulas, with fairness added, in place of embedding them as a property process. */
  readonly separateFormulas?: boolean;
}

export interface Transformed extends Reduced {
  readonly formulas: readonly Formula[];
}

/** Runs the passes. The model has no acceptance sets, so it can be printed. */
export function transform(
  source: Model,
  specification: Specification = {},
  { depth, precision = Precision.LOCALS, slots = MAX_SLOTS, ...given }: TransformOptions = {},
): Transformed {
  const options = { ...given, ...(typeof depth === "string" ? { summary: { precision, slots } } : { depth }) };
  const result = withProperties(source, specification, options);
  return { ...result, model: withoutCarriedOut(result.model, source, specification, options) };
}

function withProperties(
  source: Model,
  specification: Specification,
  options: PassOptions & Pick<TransformOptions, "separateFormulas">,
): Transformed {
  const { formulas = [], fair = false } = specification;
  const embedded = embed(source, specification, {
    ...options,
    keepClocks: printsClocks(source, specification, options),
  });
  const { temporal } = keepOf(source, specification, options);
  const withFairness = (model: Model): Model =>
    temporal?.flushFairness || temporal?.weakFairness || (temporal?.liveness && embedded.buffered.digitised)
      ? assumeFairness(model, embedded.buffered, fair)
      : model;
  if (!options.separateFormulas || formulas.length === 0) {
    return { ...embedded, model: degeneralise(withFairness(embedded.model)), formulas: [] };
  }
  const system = withFairness(embedded.model);
  const augmented = formulas.map(({ formula }) => augmentFormula(system, formula));
  return {
    ...embedded,
    ...forCombine(
      augmented[0].model,
      augmented.map(({ formula }) => formula),
    ),
  };
}

/** The passes up to fairness. All formulas together become one property process, unless they stay separate. */
export function embed(
  source: Model,
  specification: Specification,
  options: PassOptions & Pick<TransformOptions, "separateFormulas">,
): Reduced {
  const formula = conjunction(specification);
  if (source.property && formula) {
    const message = `the model has the property process ${source.property.name}, so it cannot carry a formula too`;
    throw new InputError(error("two-properties", message, source.property.position, "leave one of them out"));
  }
  const reduced = bufferAndReduce(source, keepOf(source, specification, options), options);
  if (!formula || options.separateFormulas) return reduced;
  const { position } = specification.formulas!.at(-1)!;
  return { ...reduced, model: locating(position, () => withAutomaton(reduced.model, formula)) };
}

/** What one model must keep to serve the whole specification. */
function keepOf(model: Model, specification: Specification, { memory }: PassOptions): Keep {
  const { invariants = [], deadlock = false, formulas = [], fair = false } = specification;
  const formula = conjunction(specification);
  if (!formula && !model.property && invariants.length === 0) return ONLY_DEADLOCKS;
  const liveness =
    model.property !== undefined ||
    formulas.some((part) => locating(part.position, () => classify(part.formula)).kind === "liveness");
  return { ...keepFor({ name: "", model, invariants, deadlock, formula, liveness, fair }, memory), bounds: false };
}

function conjunction({ formulas = [] }: Specification): Formula | undefined {
  const parts = formulas.map(({ formula }) => formula);
  return parts.length > 0 ? parts.reduce((left, right) => infix(left, "and", right)) : undefined;
}
