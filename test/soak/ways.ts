// The ways to solve one problem: every engine, and a few of the reductions. Some will refuse it.

import { SCHEDULES } from "../../src/circuit/options.js";
import { ALGORITHMS } from "../../src/engines/explicit/options.js";
import { BACKENDS } from "../../src/engines/external/options.js";
import type { SymbolicOptions } from "../../src/engines/symbolic/options.js";
import { hasTime } from "../../src/pipeline/time.js";
import type { Options } from "../../src/pipeline/settings.js";
import { combinations, requestOf } from "../engines/explicit/reduction/combinations.js";
import type { Dice } from "../support/random-model.js";
import type { Problem } from "./problem.js";

export interface Way extends Options, Pick<SymbolicOptions, "collectAt"> {
  /** Without a limit on states or memory, as most checks are. Only those try the interpreter first. */
  readonly unlimited?: boolean;
}

/** Another program needs a compiler and a start for each search, so it gets one of the plain ways, at one depth. */
export function otherPrograms(names: readonly string[], { command, request, large }: Problem, dice: Dice): Way[] {
  if (names.length === 0 || large || request.ctl || typeof request.depth !== "number") return [];
  const engine = dice.pick(names) as Way["engine"] | "abc";
  if (engine === "abc") return command === "check" ? [{ to: "aiger", schedule: dice.pick(SCHEDULES) }] : [];
  const backend = engine === "ltsmin" ? dice.pick(BACKENDS) : undefined;
  return [{ engine, backend, reduce: "none", threads: dice.between(1, 2) }];
}

export function waysFor({ command, model, request, large }: Problem, dice: Dice): Way[] {
  const timed = hasTime(model, request);
  const explicit = { engine: "explicit", threads: 1 } as const;
  const collecting = { engine: "symbolic", collectAt: dice.pick([large ? 50_000 : 100, undefined]) } as const;
  const plain: Way[] = [
    { ...explicit, reduce: "none" },
    { ...collecting, reduce: "none" },
    { ...explicit, reduce: "none", threads: 2, encoding: dice.pick(["linear", "split"] as const) },
    { engine: "auto" },
  ];
  const zones: Way[] = timed ? [{ zones: "global" }, { zones: "local" }] : [];
  if (command === "explore") return [...plain, ...zones];

  const passes = () => (["private", "slice", "dead"] as const).filter(() => dice.chance(0.5));
  const method = (): Way => {
    const { reduce, ...rest } = requestOf(dice.pick(combinations(!!request.ltl || !!model.property)));
    return { ...explicit, ...rest, reduce: [...passes(), ...reduce], threads: dice.between(1, 2) };
  };
  const symbolic: Way[] = [
    { ...collecting, reduce: "auto" },
    { ...collecting, reduce: [...passes(), "improviso"] },
  ];
  if (request.ctl) return [plain[1], ...symbolic, { reduce: passes(), encoding: "split" }];
  const others: Way[] = [
    ...symbolic,
    { ...explicit, reduce: "auto" },
    { ...explicit, reduce: [...passes(), "static", ...(dice.chance(0.3) ? ["lssa" as const] : [])] },
    { ...explicit, reduce: passes(), algorithm: dice.pick(ALGORITHMS), threads: dice.between(1, 2) },
    method(),
    method(),
    method(),
    ...(timed ? [{ zones: "local", reduce: ["ample"] } as const] : []),
  ];
  if (command === "check" && typeof request.depth === "number" && !large) {
    others.push({ to: "dve", reduce: dice.pick([undefined, "auto", ["static"]] as const) });
    others.push({ unlimited: true });
  }
  if (large && (request.ltl || model.property)) {
    plain.push({ ...explicit, reduce: "none", algorithm: dice.pick(ALGORITHMS), threads: dice.between(1, 2) });
  }
  const bounded: Way = { engine: "bounded", schedule: dice.pick(SCHEDULES), bound: 10 };
  // A repair, or a check at every depth, is many searches.
  const dear = command === "repair" || typeof request.depth !== "number" || large;
  return [
    ...plain,
    ...zones,
    ...others.filter(() => !dear || dice.chance(0.3)),
    ...(dice.chance(0.4) ? [bounded] : []),
  ];
}
