import { printModel } from "../../src/syntax/print.js";
import { placementLabel } from "../store-buffers/placement-label.js";
import type { Specification } from "./obligation.js";
import type { Transformed } from "./transform.js";

export type Target = "dve" | "promela" | "dot";

/** In Promela, the specification's invariants and its ban on deadlocks become assertions. */
export async function printTransformed(
  { model, buffered, explanation }: Transformed,
  target: Target,
  { invariants = [], deadlock = false }: Specification = {},
): Promise<string> {
  const label = placementLabel(buffered.options.placement ?? []);
  if (target === "dve") return printModel(model, label);
  if (target === "promela")
    return (await import("../../src/export/promela.js")).printPromela(model, { invariants, deadlock });
  const [{ printDot }, { stickyOrigins }] = await Promise.all([
    import("../../src/export/dot.js"),
    import("../reduction/explain.js"),
  ]);
  return printDot(model, { sticky: stickyOrigins(explanation), label });
}
