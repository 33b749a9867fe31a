import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { expressions } from "../model/traverse.js";
import type { Access } from "./footprint.js";
import type { Location } from "./location.js";
import { rangesOf } from "./ranges.js";

/** All that an observer may read: the conditions given, the model's property process and its acceptance sets. */
export function observedLocations(model: Model, conditions: readonly Expr[]): Set<Location> {
  const observers = [
    ...conditions,
    ...(model.property?.transitions.flatMap(expressions) ?? []),
    ...(model.property?.assertions.map(({ condition }) => condition) ?? []),
    ...model.acceptance.map(({ states }) => states),
  ];
  return new Set(observers.flatMap((expr) => rangesOf(model).evaluate(expr).reads));
}

/** An observed location that the access may change. A transition with none is invisible. */
export function visibleWrite({ writes }: Access, observed: ReadonlySet<Location>): Location | undefined {
  for (const location of writes) if (observed.has(location)) return location;
  return undefined;
}
