import { placementLabel } from "../../transforms/store-buffers/placement-label.js";
import type { Specification } from "../analysis/obligation.js";
import { dveWarnings } from "../export/dve-warnings.js";
import type { Warn } from "../model/diagnostic.js";
import { phase, type Supervision } from "../model/phase.js";
import { printModel } from "../syntax/print.js";
import type { Options } from "./settings.js";
import type { Transformed } from "./transform.js";

export type Target = NonNullable<Options["to"]>;

/** In Promela, the specification's invariants and its ban on deadlocks become assertions. */
export async function printTransformed(
  { model, buffered, explanation }: Transformed,
  target: Target,
  { invariants = [], deadlock = false, formulas = [] }: Specification = {},
  { onWarning: warn, ...limits }: Supervision & { readonly onWarning?: Warn } = {},
): Promise<string> {
  const printing = (print: () => string): Promise<string> => phase("printing", limits, print);
  const label = placementLabel(buffered.options.placement ?? []);
  if (target === "dve") {
    const carried = formulas.map(({ formula }) => formula);
    return printing(() => {
      if (warn) for (const one of dveWarnings(model, { invariants, deadlock }, carried)) warn(one);
      return printModel(model, label);
    });
  }
  if (target === "promela") {
    const { printPromela } = await import("../export/promela.js");
    return printing(() => printPromela(model, { invariants, deadlock }, warn));
  }
  const [{ printDot }, { stickyOrigins }] = await Promise.all([
    import("../export/dot.js"),
    import("../../transforms/reduction/explain.js"),
  ]);
  return printing(() => printDot(model, { sticky: stickyOrigins(explanation), label }));
}
