import { type Diagnostic, InputError, type Warn } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import type { Source } from "../../model/source.js";
import { readFile } from "../dve/file.js";
import { parseFile } from "../dve/grammar.js";
import { expectFormat } from "../formats.js";
import { expandMacros } from "./expand.js";

/** Reads a `.mdve` model, with the values that `-D` gave. Every position points into the unexpanded source. */
export function parseParametrised(source: Source, definitions: ReadonlyMap<string, string>, warn?: Warn): Model {
  return expectFormat(source, "mdve", () => {
    const { expanded, relocate } = expandMacros(source, definitions, warn);
    const relocated = (diagnostic: Diagnostic): Diagnostic =>
      diagnostic.position?.source === expanded
        ? { ...diagnostic, position: relocate(diagnostic.position) }
        : diagnostic;
    const isNew = repeatFilter();
    try {
      const parsed = parseFile(expanded);
      return readFile(
        { ...parsed, at: (node) => relocate(parsed.at(node)) },
        (warning) => isNew(warning) && warn?.(warning),
      );
    } catch (thrown) {
      throw thrown instanceof InputError ? new InputError(...thrown.diagnostics.map(relocated).filter(isNew)) : thrown;
    }
  });
}

/** A mistake in the body of a macro is met once for each call, and reported once. */
function repeatFilter(): (diagnostic: Diagnostic) => boolean {
  const seen = new Set<string>();
  return ({ code, position }) => seen.size < seen.add(`${code} ${position?.offset}`).size;
}
