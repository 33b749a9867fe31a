// What becomes of clocks. The passes digitise every timed model unless `keepClocks` is set, and only this file sets it:
// for zones, and for the two formats that can show a clock. So no other engine, export or reduction ever meets one.

import type { Buffered } from "../../transforms/store-buffers/insert.js";
import { withDeadlines } from "../../transforms/time/deadlines.js";
import { countersOf, digitiseBuffered, tickingFor } from "../../transforms/time/digitise.js";
import type { Specification } from "../analysis/obligation.js";
import type { Keep } from "../analysis/order/keep.js";
import { beyondZones } from "../engines/zones/options.js";
import { isTimed, strictBound } from "../model/clocks.js";
import { type Diagnostic, error, InputError, warning } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import type { Figures } from "../results/search.js";
import type { Settings, SettingsAtDepth } from "./settings.js";

/** Whether time matters once the model has its buffers. */
export function hasTime(
  model: Model,
  { flushWithin, memory = "sc" }: Pick<Settings, "flushWithin" | "memory">,
): boolean {
  return isTimed(model) || (flushWithin !== undefined && memory !== "sc");
}

/** What a state costs, in explicit states, about. A zone's matrix has a row and a column for each deadline's clock. */
export function stateCost(model: Model, settings: SettingsAtDepth): number {
  const { engine = "auto", flushWithin, depth = 1 } = settings;
  if ((engine !== "auto" && engine !== "zones") || !hasTime(model, settings)) return 1;
  const rows = model.processes.length * (flushWithin === undefined ? 1 : 1 + depth);
  return 20 + rows ** 2 / 4;
}

/** The passes that follow the buffers. */
export function withTime(
  inserted: Buffered,
  { deadlock, temporal }: Keep,
  { flushWithin, keepClocks }: Pick<Settings, "flushWithin" | "keepClocks">,
): Buffered {
  const buffered = withDeadlines(inserted, flushWithin);
  if (keepClocks || !isTimed(buffered.model)) return buffered;
  return digitiseBuffered(buffered, tickingFor(buffered.model, { deadlock, runs: !!temporal }));
}

export interface Question {
  readonly model: Model;
  readonly deadlock?: boolean;
  readonly temporal: boolean;
  /** A count of zones and a count of digitised states are different answers, so neither stands in for the other. */
  readonly counting?: boolean;
}

/**
 * A zone costs as much as many explicit states. So a search that outgrows this many zones starts again in whole
 * units of time, if all counters together have no more than this many values.
 */
const HAND_OVER = { zones: 20_000, values: 300 };

/** Sends a search to zones where they were asked for or suit it. Any other goes on as it is, and is digitised. */
export async function inTime<Result extends Figures>(
  question: Question,
  settings: SettingsAtDepth,
  search: (settings: SettingsAtDepth) => Promise<Result>,
): Promise<Result> {
  const { model, counting } = question;
  const { engine = "auto", zones, reduce = "none", maxStates = Infinity } = settings;
  const asked = engine === "zones" || (engine === "auto" && zones !== undefined);
  if (!asked && (engine !== "auto" || !hasTime(model, settings))) return search(settings);
  const [obstacle, strict] = [obstacleToZones(question, settings), strictBound(model)];
  if (obstacle && asked) throw new InputError(obstacle);
  if (obstacle && strict) {
    const hint =
      "without strict bounds, such as this one, the model can be digitised and checked in whole units of time";
    throw new InputError({ ...obstacle, position: strict.position, hint });
  }
  if (obstacle) return search(settings);
  const ample = typeof reduce !== "string" && reduce.includes("ample");
  const dense: SettingsAtDepth = { ...settings, engine: "zones", keepClocks: true, reduce: ample ? ["ample"] : "none" };
  const mayHandOver = !asked && !strict && !counting && !ample && maxStates > HAND_OVER.zones;
  if (!mayHandOver || settings.flushWithin !== undefined || countersOf(model) > HAND_OVER.values) return search(dense);
  const found = await search({ ...dense, maxStates: HAND_OVER.zones });
  return found.limit === "states" ? search(settings) : found;
}

function obstacleToZones(question: Question, settings: SettingsAtDepth): Diagnostic | undefined {
  const reason = beyondZones(question);
  const hint = "--engine auto decides it in whole units of time, if no bound is strict";
  return reason ? error("unfit-engine", reason, undefined, hint) : untimedReduction(settings, ["ample"]);
}

/** `private` is let through, as it leaves a model with clocks alone. */
function untimedReduction(settings: SettingsAtDepth, allowed: readonly string[]): Diagnostic | undefined {
  const { reduce = "none", proviso, underApproximate } = settings;
  const name = typeof reduce === "string" ? undefined : reduce.find((one) => ![...allowed, "private"].includes(one));
  const what = name ? `the reduction "${name}"` : proviso ? "a proviso" : underApproximate && "an under-approximation";
  if (!what) return undefined;
  const hint = "with clocks, the one reduction is --reduce ample on local zones";
  return error("unsound-reduction", `${what} does not know of clocks, and time couples the processes`, undefined, hint);
}

/** Whether a printed model keeps its clocks: on request, in a drawing, and where it could not be digitised. */
export function printsClocks(model: Model, { formulas = [] }: Specification, settings: SettingsAtDepth): boolean {
  if (!hasTime(model, settings)) return false;
  const { to = "dve", keepClocks, flushWithin, memory = "sc", onWarning: warn } = settings;
  const refusal = (what: string): Diagnostic =>
    error("timed-model", `a model that keeps its clocks cannot ${what}`, undefined, "leave out --keep-clocks");
  const obstacle =
    (to !== "dve" && to !== "dot" ? refusal(`be printed as ${to}`) : undefined) ??
    (flushWithin !== undefined && memory !== "sc" ? refusal("carry --flush-within") : undefined) ??
    (formulas.length > 0 || model.property ? refusal("carry a temporal property") : undefined) ??
    untimedReduction(settings, []);
  if (keepClocks && obstacle) throw new InputError(obstacle);
  if (keepClocks || obstacle || to === "dot") return !obstacle;
  const strict = strictBound(model);
  const message = "a strict bound cannot be digitised, so the model keeps its clocks, and only fencepost reads it";
  if (strict) warn?.(warning("clocks-kept", message, strict.position, "for other tools, write it with <= or >="));
  return !!strict;
}
