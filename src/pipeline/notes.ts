// Lines that say what a result under store buffers takes for granted about the code.

import { racyJoinedSteps } from "../../transforms/split-accesses/joined.js";
import { lockedAmong } from "../../transforms/store-buffers/read-modify-write.js";
import type { Model, UserOrigin } from "../model/model.js";
import { type Placement, siteKey } from "../model/placement.js";
import { locate } from "../model/source.js";
import type { RepairResult } from "../results/repair.js";
import { counted } from "../results/wording.js";
import type { Settings } from "./settings.js";

export function checkNotes(model: Model, settings: Settings): string[] | undefined {
  const steps = joinedText(model, settings.placement ?? [], settings);
  return steps === undefined
    ? undefined
    : [`Note: ${steps}. Hardware makes them one by one, as --split-accesses does.`];
}

export function repairNotes(
  model: Model,
  { placement, cost, obstacle }: RepairResult,
  settings: Settings,
): string[] | undefined {
  if (obstacle && obstacle.reason !== "sc") {
    const steps = joinedText(model, settings.placement ?? [], settings);
    return steps === undefined ? undefined : [`Note: ${steps}. With --split-accesses, a fence can go between them.`];
  }
  const whole = { ...settings, placement: [...(settings.placement ?? []), ...placement] };
  const notes = [
    ...(placement.some(({ kind }) => kind !== "atomic")
      ? ["A fence goes before its step's loads, those of the guard too."]
      : []),
    ...((cost !== undefined && checkNotes(model, whole)) || []),
  ];
  return notes.length > 0 ? notes : undefined;
}

function joinedText(model: Model, placement: Placement, { memory, splitAccesses }: Settings): string | undefined {
  if (memory === "sc" || splitAccesses) return undefined;
  const [first, ...others] = racyJoinedSteps(model, lockedAmong(model, placement));
  if (!first) return undefined;
  const name = siteKey(first.origin as UserOrigin) + (first.position ? ` (line ${locate(first.position).line})` : "");
  const subject = others.length > 0 ? `${name} and ${counted(others.length, "other step")} make` : `${name} makes`;
  return `${subject} several shared accesses at once`;
}
