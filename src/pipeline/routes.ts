// Which engines work on a task, and with which reductions.

import type { EngineName } from "../engines/engines.js";
import { CRAMPED } from "../engines/host.js";
import { isMethod } from "../engines/methods.js";
import type { ReductionName } from "./options.js";
import { harmlessPrivate } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";
import type { Entrant } from "./turns.js";

/** What the choice of engines goes by. */
export interface Errand {
  /** Whether the states are counted, and not searched for a violation. */
  readonly counting?: boolean;
  /** Whether one violation of any length is all that is wanted. A repair's round wants several short ones. */
  readonly anyViolation?: boolean;
}

export interface Route extends Entrant {
  readonly engine: EngineName;
}

/** Diagrams grow in bursts, and those that win are mostly far ahead in states from early on. */
const IN_TURNS: Route[] = [
  { engine: "explicit", lead: 4 },
  { engine: "symbolic", lead: 4, headStart: 300 },
];

/** Diagrams mostly prove a model with buffers first, even from behind. */
const PROVING: Route[] = [{ engine: "explicit" }, { engine: "symbolic", share: 3, lead: 2, headStart: 300 }];

/** A solver finds a deep violation within seconds or hardly at all, so it soon leaves by itself. */
const SOLVER: Route = { engine: "bounded", headStart: 500 };

/** A search that may have no more states is over before diagrams pay. */
const NOT_WORTH_TURNS = 2_000_000;

/** The first starts alone, and the others join it in turns once the search is large. One that refuses drops out. */
export function routesFor({ counting, anyViolation }: Errand, settings: SettingsAtDepth): Route[] {
  const {
    engine = "auto",
    reduce = "none",
    algorithm = "auto",
    maxStates = Infinity,
    proviso,
    underApproximate,
  } = settings;
  if (engine !== "auto") return [{ engine }];
  // A count under partial order reduction is that of one engine, and whoever names a way to search wants that way.
  const ordered = reduce === "auto" ? counting : reduce !== "none" && reduce.some((n) => n === "static" || isMethod(n));
  const alone = ordered || algorithm !== "auto" || proviso || underApproximate || maxStates <= NOT_WORTH_TURNS;
  // Under a limit on address space, the explicit engine sets nearly all of it aside.
  if (alone || CRAMPED) return [{ engine: "explicit" }];
  if (settings.proving) return PROVING;
  return anyViolation ? [...IN_TURNS, SOLVER] : IN_TURNS;
}

/** What `--reduce auto` means for an engine, where that is more than the passes which only remove data. */
const FURTHER: Partial<Record<EngineName, readonly ReductionName[]>> = { explicit: ["stubborn"], symbolic: ["stale"] };

export function reductionsFor(engine: EngineName, settings: SettingsAtDepth): readonly ReductionName[] {
  const { reduce = "none" } = settings;
  if (reduce !== "auto") return reduce === "none" ? [] : reduce;
  return [...harmlessPrivate(settings), "slice", "dead", ...(FURTHER[engine] ?? [])];
}
