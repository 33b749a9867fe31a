// A tiny search is over before reductions and compiled code could earn their cost back, so the interpreter tries first.

import type { Verification } from "../../transforms/verification.js";
import { keepFor, type Obligation } from "../analysis/obligation.js";
import { searchInterpreted } from "../engines/explicit/interpreted.js";
import type { Model } from "../model/model.js";
import { heed, limitOf, phase } from "../model/phase.js";
import { slotsOf } from "../model/slots.js";
import { cutShort } from "./outcome.js";
import { bufferAndReduce, harmlessPrivate } from "./passes.js";
import { replayAll } from "./replay.js";
import type { SettingsAtDepth } from "./settings.js";
import { preferReal } from "./strategy.js";

/** Of the source, in transitions and slots. A larger model is hardly ever tiny. */
const MOST_PARTS = 100;

/** The transitions to fire. A search that proves larger has lost a fraction of the time that compiling takes. */
const MOST_TRANSITIONS = 400;

/** Only an exact answer counts, since reductions may remove the stores that fill a buffer or lose a value. */
export async function decideIfTiny(
  obligation: Obligation,
  settings: SettingsAtDepth,
): Promise<Verification | undefined> {
  const { model, formula } = obligation;
  if (!leavesChoice(settings) || formula || model.property || partsOf(model) > MOST_PARTS) return undefined;
  const found = await preferReal(obligation, settings, async (lossless) => {
    await heed(settings);
    return phase("searching", settings, () => search(obligation, settings, lossless));
  }).catch((thrown: unknown) => cutShort(obligation, settings, limitOf(thrown)));
  const exact = found.verdict === "holds" ? !found.boundMet : !found.doubt;
  return exact && found.limit !== "states" ? found : undefined;
}

function search(obligation: Obligation, settings: SettingsAtDepth, lossless?: ReadonlySet<string>): Verification {
  const options = { ...settings, reduce: harmlessPrivate(settings) };
  const { model, buffered } = bufferAndReduce(
    obligation.model,
    keepFor(obligation, settings.memory),
    options,
    lossless,
  );
  const found = searchInterpreted(model, obligation, MOST_TRANSITIONS);
  const counterexamples = replayAll(found.findings, model, buffered, obligation);
  return { ...found, engine: "explicit", counterexamples, obligation, buffered, wholeSystem: true };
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

function partsOf(model: Model): number {
  return model.processes.reduce((sum, { transitions }) => sum + transitions.length, slotsOf(model).all.length);
}
