import { type Diagnostic, error } from "../model/diagnostic.js";
import type { Position } from "../model/source.js";

/** Input past these is refused. The limits on depth leave the recursive passes enough stack. */
export const LIMITS = {
  fileSize: { most: 20_000_000, of: "bytes in a file" },
  nesting: { most: 200, of: "levels of brackets" },
  expressionDepth: { most: 1000, of: "operators in a chain or inside one another" },
  bufferedIndices: { most: 6, of: "indices inside one another in a process with store buffers" },
  arraySize: { most: 32_767, of: "elements in an array" },
  channelCapacity: { most: 32_767, of: "messages in a channel" },
  stateSize: { most: 250_000, of: "variables, array elements and channel cells in a model" },
  clockBound: { most: 1_000_000_000, of: "units of time in a bound on a clock" },
  macroCalls: { most: 200_000, of: "macro calls" },
  macroNesting: { most: 200, of: "macro calls inside one another's arguments" },
  macroText: { most: 20_000_000, of: "characters produced by macros" },
} as const;

export type Limit = keyof typeof LIMITS;

export function exceeds(limit: Limit, amount: number): boolean {
  return amount > LIMITS[limit].most;
}

export function limitError(limit: Limit, position?: Position, hint?: string): Diagnostic {
  const { most, of } = LIMITS[limit];
  return error("limit", `the limit of ${most.toLocaleString("en")} ${of} is exceeded`, position, hint);
}
