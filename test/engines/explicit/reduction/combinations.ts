import { hasPhases, type Method, type MethodOptions, METHODS, PROVISOS } from "../../../../src/engines/methods.js";

export interface Combination extends MethodOptions {
  method: Method;
  lssa?: boolean;
}

const ALL = METHODS.flatMap((method): Combination[] => [
  { method },
  { method, lssa: true },
  ...(hasPhases(method)
    ? []
    : [
        ...PROVISOS.map((proviso) => ({ method, proviso })),
        { method, proviso: "sticky", lssa: true } as const,
        { method, underApproximate: "A" } as const,
        { method, underApproximate: "B" } as const,
      ]),
]);

/** All that is allowed for safety, or for liveness. */
export function combinations(liveness: boolean) {
  return ALL.filter(({ proviso }) => !liveness || (proviso !== "safe" && proviso !== "closed"));
}

export function nameOf(combination: Combination) {
  return JSON.stringify(combination);
}

/** As options of the library. */
export function requestOf({ method, lssa, ...options }: Combination) {
  return { reduce: lssa ? ([method, "lssa"] as const) : [method], ...options };
}
