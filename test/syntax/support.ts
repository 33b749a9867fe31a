import { type Diagnostic, InputError, type Warn } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { locate } from "../../src/model/source.js";
import { lower } from "../../src/syntax/lower.js";
import { renameReserved } from "../../src/syntax/lower/names.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";

export const source = (text: string) => ({ name: "m.dve", text });
export const parse = (text: string) => parseModel(source(text));

/** A model or an expression as text that is equal exactly when they are equal up to positions. */
export function shape(value: unknown, ignored = ["position"]) {
  return JSON.stringify(value, (key, item) => {
    if (ignored.includes(key)) return undefined;
    const record = item && typeof item === "object" && !Array.isArray(item);
    return record ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  });
}

/** Whether the printed text is read as the very model that was lowered, but for what DVE does not record. */
export function readsBack(model: Model, warn?: Warn) {
  const bare = (some: Model) => shape({ ...some, notes: [], overflow: "error" }, ["position", "origin"]);
  return bare(parseModel(source(printModel(model)), warn)) === bare(renameReserved(lower(model)));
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
