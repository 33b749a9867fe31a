// What the initial state and the condition must satisfy, on any architecture.

import { namedLocations, printLocation } from "./propositions.js";
import { type Declaration, type LitmusTest, refuse } from "./test.js";

const LONGEST_ARRAY = 512;

/** A location may get its type in one entry and its value in another. */
export function mergedDeclarations({ declarations }: LitmusTest): Declaration[] {
  const merged = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const { location, type, values } = declaration;
    const { name, position } = location;
    const key = location.kind === "cell" ? name : printLocation(location);
    const earlier = merged.get(key);
    if (earlier && ((earlier.type && type) || (earlier.values.length > 0 && values.length > 0))) {
      refuse("declared-twice", `${name} is set twice in the initial state`, position);
    }
    const whole: Declaration = !earlier
      ? declaration
      : {
          ...declaration,
          location: lengthOf(earlier) === undefined ? location : earlier.location,
          type: type ?? earlier.type,
          values: [...earlier.values, ...values],
        };
    const length = lengthOf(whole) ?? 1;
    if (length < 1 || length > LONGEST_ARRAY) {
      refuse("bad-array", `an array has from 1 to ${LONGEST_ARRAY} elements`, position);
    }
    const surplus = whole.values[length];
    if (surplus) refuse("bad-array", `${name} has no room for this value`, surplus.position);
    merged.set(key, whole);
  }
  return [...merged.values()];
}

export function lengthOf({ location }: Declaration): number | undefined {
  return location.kind === "cell" ? location.element : undefined;
}

/** Refuses an element that its array does not have. */
export function checkNames(test: LitmusTest, declarations: readonly Declaration[]): void {
  for (const named of namedLocations(test)) {
    if (named.kind === "register" || named.element === undefined) continue;
    const { name, element, position } = named;
    const declaration = declarations.find(({ location }) => location.kind === "cell" && location.name === name);
    const length = declaration && lengthOf(declaration);
    if (element >= 0 && element < (length ?? 0)) continue;
    const cause = length === undefined ? "is not an array" : `has the elements ${name}[0] to ${name}[${length - 1}]`;
    refuse("bad-array", `${name} ${cause}`, position);
  }
}
