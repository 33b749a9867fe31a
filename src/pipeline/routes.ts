// Which engines work on a task, and with which reductions.

import type { EngineName } from "../engines/engines.js";
import type { ReductionName } from "./options.js";
import { harmlessPrivate } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";
import type { Entrant } from "./turns.js";

export interface Route extends Entrant {
  readonly engine: EngineName;
}

/** The first starts alone, and the others join it in turns once the search is large. One that refuses drops out. */
export function routesFor({ engine = "auto" }: SettingsAtDepth): Route[] {
  if (engine !== "auto") return [{ engine }];
  return [{ engine: "explicit" }];
}

/** What `--reduce auto` means for an engine, where that is more than the passes which only remove data. */
const FURTHER: Partial<Record<EngineName, readonly ReductionName[]>> = { explicit: ["stubborn"] };

export function reductionsFor(engine: EngineName, settings: SettingsAtDepth): readonly ReductionName[] {
  const { reduce = "none" } = settings;
  if (reduce !== "auto") return reduce === "none" ? [] : reduce;
  return [...harmlessPrivate(settings), "slice", "dead", ...(FURTHER[engine] ?? [])];
}
