import { ONLY_DEADLOCKS } from "../analysis/order/keep.js";
import { withoutProperty } from "../ltl/attach.js";
import { spelledBound } from "../model/clocks.js";
import { warning } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { limitOf, phase } from "../model/phase.js";
import { printExpression } from "../syntax/print.js";
import { bufferAndReduce } from "./passes.js";
import type { Settings } from "./settings.js";

/** It is a search of its own, which must not cost much more than the one that was asked for. */
const MOST = { maxStates: 10_000, maxMemory: 2 ** 26 };

/** Where time stops, whatever would go wrong later is never reached, and a property holds for nothing. */
export async function warnOfStalls(source: Model, settings: Settings): Promise<void> {
  const { onWarning: warn, deadline, signal } = settings;
  if (!warn || !source.processes.some(({ invariants }) => invariants?.length)) return;
  const { findStalls } = await import("../engines/zones/stalls.js");
  const depth = typeof settings.depth === "number" ? settings.depth : undefined;
  const options = { ...settings, depth, reduce: "none", keepClocks: true } as const;
  const stalls = await phase("preparing the model", settings, () => bufferAndReduce(source, ONLY_DEADLOCKS, options))
    .then(({ model }) => findStalls(withoutProperty(model), { ...MOST, deadline, signal }))
    .catch((thrown: unknown) => void limitOf(thrown));
  // The copies that a macro makes of one invariant get one warning.
  const places = new Set<unknown>();
  for (const { process, invariant } of stalls ?? []) {
    if (places.size === places.add(invariant.position?.offset ?? invariant).size) continue;
    const bound = printExpression(spelledBound(invariant, process.name), process.name);
    const message = `this invariant can stop time: ${process.name} may be unable to leave ${invariant.state} when ${bound} runs out`;
    const hint = "the verdict assumes that what the process waits for, a fence's stores included, always comes in time";
    warn(warning("time-stops", message, invariant.position, hint));
  }
}
