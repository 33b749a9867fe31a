// The two searches that litmus tests need. The models have their memory model in them already.

import type { Verification } from "../../../transforms/verification.js";
import { type IsEager, shortSearch } from "../../engines/explicit/short-search.js";
import type { Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { phase } from "../../model/phase.js";
import type { State } from "../../model/slots.js";
import type { LitmusMemory } from "../../results/litmus.js";
import type { Exploration } from "../../results/search.js";
import type { Settings } from "../settings.js";

export type LitmusSettings = Omit<Settings, "memory"> & { readonly memory?: LitmusMemory };

export interface Deadlocks extends Pick<Exploration, "states" | "error" | "boundMet" | "limit"> {
  readonly finals: State[];
}

/** Says which deadlocks to keep. */
type Wanted = (state: State) => boolean;

export async function deadlocksOf(
  model: Model,
  isEager: IsEager,
  options: LitmusSettings,
  wanted: Wanted = () => true,
): Promise<Deadlocks> {
  const short = await phase("searching", options, () => shortSearch(model, isEager, options.maxStates));
  if (short) return { finals: short.deadlocks.filter(wanted), states: short.states, error: false, boundMet: false };
  return exploreFinals(model, options, wanted);
}

export async function exploreFinals(
  model: Model,
  options: LitmusSettings,
  wanted: Wanted = () => true,
): Promise<Deadlocks> {
  const { explore } = await import("../../engines/explicit/explore.js");
  const finals: State[] = [];
  return {
    ...(await explore(model, { ...options, onDeadlock: (state) => wanted(state) && finals.push(state) })),
    finals,
  };
}

export async function searchFor(
  invariants: readonly Expr[],
  model: Model,
  options: LitmusSettings,
): Promise<Verification> {
  const { verify } = await import("../check.js");
  const obligation = { name: "", model, invariants, deadlock: false, liveness: false, fair: false };
  return verify(obligation, { ...options, memory: "sc", depth: 1, reduce: "none" });
}
