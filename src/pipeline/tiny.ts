// A tiny search is over before reductions and compiled code could earn their cost back, so the interpreter tries first.

import type { Verification } from "../../transforms/verification.js";
import type { Obligation } from "../analysis/obligation.js";
import type { Searcher } from "../engines/engine.js";
import { searchInterpreted } from "../engines/explicit/interpreted.js";
import { heed, phase } from "../model/phase.js";
import { partsOf } from "../model/slots.js";
import { harmlessPrivate, runPasses } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";
import type { Check } from "./strategy.js";

/** Of the source, in transitions and slots. A larger model is hardly ever tiny. */
const MOST_PARTS = 100;

/** The transitions to fire. A search that proves larger has lost a fraction of the time that compiling takes. */
const MOST_TRANSITIONS = 400;

export function mayBeTiny({ model, formula }: Obligation, settings: SettingsAtDepth): boolean {
  return leavesChoice(settings) && !formula && !model.property && partsOf(model) <= MOST_PARTS;
}

/** What `choose` is to the engines. Throws `LimitReached`. */
export async function interpret(check: Check, settings: SettingsAtDepth): Promise<Verification> {
  await heed(settings);
  const reduced = await runPasses(check.passes, harmlessPrivate(settings), settings);
  const engine: Searcher<object> = {
    refusal: () => undefined,
    takesAcceptanceSets: () => true,
    search: ({ model, query }) => phase("searching", settings, () => searchInterpreted(model, query, MOST_TRANSITIONS)),
  };
  // There is no property to attach, and the replay is shorter than the search, so neither is worth supervising.
  return { ...(await check.search({ reduced, engine, budget: {} })), engine: "explicit" };
}

/** Only an exact answer counts, since reductions may remove the stores that fill a buffer or lose a value. */
export function isConclusive({ verdict, boundMet, doubt, limit }: Verification): boolean {
  return (verdict === "holds" ? !boundMet : !doubt) && limit !== "states";
}

/** Whoever names a way to search wants that way, and a limit on states or memory speaks of the usual one. */
function leavesChoice(settings: SettingsAtDepth): boolean {
  const {
    reduce,
    engine = "auto",
    algorithm = "auto",
    proviso,
    underApproximate,
    summary,
    maxStates,
    maxMemory,
  } = settings;
  const named = [proviso, underApproximate, summary, maxStates, maxMemory].some((option) => option !== undefined);
  return reduce === "auto" && engine === "auto" && algorithm === "auto" && !named;
}
