import { type Diagnostic, InputError } from "../../src/model/diagnostic.js";
import { locate } from "../../src/model/source.js";
import { parseModel } from "../../src/syntax/parse.js";

export const source = (text: string) => ({ name: "m.dve", text });
export const parse = (text: string) => parseModel(source(text));

/** A model or an expression as text that is equal exactly when they are equal up to positions. */
export function shape(value: unknown) {
  return JSON.stringify(value, (key, item) => {
    if (key === "position") return undefined;
    const record = item && typeof item === "object" && !Array.isArray(item);
    return record ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  });
}

/** The errors that an action throws. Anything but an `InputError` goes on. */
export function errorsOf(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.diagnostics;
    throw thrown;
  }
}

/** `line:column code: message (hint)` */
export function summary({ code, message, position, hint }: Diagnostic) {
  const place = position && locate(position);
  return `${place ? `${place.line}:${place.column} ` : ""}${code}: ${message}${hint ? ` (${hint})` : ""}`;
}
