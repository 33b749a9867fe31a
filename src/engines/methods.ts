// What can be asked of a reduction during the search, and which combinations are refused.

import { error, InputError } from "../model/diagnostic.js";

/** The partial order methods that need the search. `selective` is Twophase with selective caching. */
export const METHODS = ["stubborn", "cluster", "ample", "twophase", "selective", "improviso"] as const;
export type Method = (typeof METHODS)[number];

export const PROVISOS = ["sticky", "stack", "safe", "colour", "fragmented", "level", "closed", "topological"] as const;
export type ProvisoName = (typeof PROVISOS)[number];

export const UNDER_APPROXIMATIONS = ["A", "B"] as const;

export interface MethodOptions {
  readonly proviso?: ProvisoName;
  readonly underApproximate?: (typeof UNDER_APPROXIMATIONS)[number];
  /** Decides in which order an under-approximation grows. */
  readonly seed?: number;
}

export function isMethod(name: string): name is Method {
  return METHODS.some((method) => method === name);
}

export function hasPhases(method: Method): boolean {
  return method === "twophase" || method === "selective" || method === "improviso";
}

/** The one method among the names of reductions, if there is one. */
export function methodAmong(
  names: readonly string[],
  { proviso, underApproximate }: MethodOptions,
): Method | undefined {
  const given = new Set(names.filter((name) => isMethod(name) || name === "static"));
  if (given.has("selective")) given.delete("twophase");
  const [first, second] = given;
  if (second) refuse(`"${first}" and "${second}" both choose which steps to put off`, "name one of them");
  const method = first !== undefined && isMethod(first) ? first : undefined;
  if (names.includes("lssa") && !first)
    refuse('"lssa" only refines a partial order reduction', "add stubborn or static");
  const option = proviso ? "a proviso" : underApproximate && "an under-approximation";
  if (option && (!method || hasPhases(method))) {
    const reason = method ? `"${method}" has its own way to end a phase` : "no such reduction is named";
    refuse(`${option} needs stubborn, cluster or ample sets, and ${reason}`, "try --reduce stubborn");
  }
  if (proviso && underApproximate === "B") refuse("the under-approximation B has a proviso of its own");
  return method;
}

function refuse(message: string, hint?: string): never {
  throw new InputError(error("bad-reduction", message, undefined, hint));
}
