import { stutterAtEnds } from "../../transforms/end-states.js";
import { mayHideRuns } from "../../transforms/store-buffers/hiding.js";
import { placementLabel } from "../../transforms/store-buffers/placement-label.js";
import type { Specification } from "../analysis/obligation.js";
import type { ScheduleOptions } from "../circuit/options.js";
import { dveWarnings } from "../export/dve-warnings.js";
import { type Warn, warning } from "../model/diagnostic.js";
import { phase, type Supervision } from "../model/phase.js";
import { printModel } from "../syntax/print.js";
import { unannotated } from "./annotations.js";
import type { Options } from "./settings.js";
import type { Transformed } from "./transform.js";

export type Target = NonNullable<Options["to"]>;

/** A circuit is binary. */
export type Printed<Format extends Target> = Format extends "aiger" ? Uint8Array : string;

const HIDDEN_RUNS = warning(
  "hidden-runs",
  "buffers may hide runs that this model has under sc, in a rendezvous or a committed state",
  undefined,
  "check its output for --memory sc too",
);

/** In Promela, the specification's invariants and its ban on deadlocks become assertions. */
export async function printTransformed(
  { model: annotated, buffered, explanation, keep }: Transformed,
  target: Target,
  { invariants = [], deadlock = false, formulas = [] }: Specification = {},
  { onWarning: warn, ...limits }: Supervision & ScheduleOptions & { readonly onWarning?: Warn } = {},
): Promise<Printed<Target>> {
  const printing = (print: () => string): Promise<string> => phase("printing", limits, print);
  const label = placementLabel(buffered, target !== "dve");
  if (target !== "dot" && buffered.queues.length > 0 && mayHideRuns(buffered.source)) warn?.(HIDDEN_RUNS);
  // Only DVE has words for end states, and a drawing needs none.
  const model = deadlock && (target === "promela" || target === "aiger") ? stutterAtEnds(annotated) : annotated;
  if (target === "dve") {
    const carried = formulas.map(({ formula }) => formula);
    return printing(() => {
      if (warn) for (const one of dveWarnings(model, unannotated(model, { invariants, deadlock }), carried)) warn(one);
      return printModel(model, label);
    });
  }
  if (target === "promela") {
    const { printPromela } = await import("../export/promela.js");
    return printing(() => printPromela(model, { invariants, deadlock }, warn));
  }
  if (target === "aiger") {
    const { printAiger } = await import("../export/aiger.js");
    return phase("building the circuit", limits, () =>
      printAiger(model, { invariants, deadlock }, { ...limits, keep }),
    );
  }
  if (target === "pins") {
    const { printPins } = await import("../export/pins.js");
    return printing(() => printPins(model, { invariants, deadlock }));
  }
  const [{ printDot }, { stickyOrigins }] = await Promise.all([
    import("../export/dot.js"),
    import("../../transforms/reduction/explain.js"),
  ]);
  return printing(() => printDot(model, { sticky: stickyOrigins(explanation), label }));
}
