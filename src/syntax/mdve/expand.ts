import { type Diagnostic, type Warn, warning } from "../../model/diagnostic.js";
import type { Position, Source } from "../../model/source.js";
import { didYouMean } from "../suggest.js";
import { BUILTINS } from "./builtins.js";
import { Expander } from "./expander.js";
import { PRELUDE } from "./prelude.js";
import { originOf, plain } from "./text.js";
import { madeMacro } from "./user-macro.js";

export interface Expansion {
  readonly expanded: Source;
  /** Takes a stretch of the expanded text to the stretch of the source that it came from. */
  readonly relocate: (position: Position) => Position;
}

/** Expands the macros of a source, with the values that `-D` gave. Throws an `InputError`. */
export function expandMacros(source: Source, definitions: ReadonlyMap<string, string>, warn?: Warn): Expansion {
  const given = Array.from(definitions, ([name, value]) => [name, madeMacro(value)] as const);
  const expander = new Expander(source, [...Object.entries({ ...BUILTINS, ...PRELUDE }), ...given]);
  const text = expander.run();
  for (const [name, macro] of given) if (!expander.consulted.has(macro)) warn?.(unusedParameter(source, name));

  const relocate = ({ offset, length }: Position): Position => {
    if (offset >= text.length) return { source, offset: source.text.trimEnd().length, length: 0 };
    const [first, last] = [offset, offset + Math.max(0, length - 1)].map((index) => originOf(text[index]));
    return { source, offset: first, length: Math.max(1, last + 1 - first) };
  };
  return { expanded: { name: source.name, text: plain(text) }, relocate };
}

/** Only a warning, since BEEM gives a model the parameters of its properties too. */
function unusedParameter({ name: file, text }: Source, name: string): Diagnostic {
  const parameters = [...new Set(Array.from(text.matchAll(/\bdefault\(\s*`?(\w+)/g), ([, word]) => word))];
  const listed = parameters.length > 0 ? `its parameters are ${parameters.join(", ")}` : undefined;
  const hint = parameters.includes(name) ? undefined : (didYouMean(name, parameters) ?? listed);
  return warning("unused-parameter", `${file} never uses the value given for ${name}`, undefined, hint);
}
