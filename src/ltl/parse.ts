import type { Warn } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Source, textAt } from "../model/source.js";
import { expectFormat } from "../syntax/formats.js";
import { parseExpression } from "../syntax/parse.js";
import type { NamedCtl } from "./ctl.js";
import type { NamedFormula } from "./formula.js";
import { Definitions } from "./syntax/definitions.js";
import { readDirectives } from "./syntax/directives.js";
import { CTL, stateFormula } from "./syntax/read-ctl.js";
import { type Builder, type Dialect, LTL, readFormula } from "./syntax/read.js";
import { scan } from "./syntax/scan.js";

/** Reads a formula whose atoms are DVE expressions over the model. Throws an `InputError`. */
export function parseFormula(source: Source, model: Model, warn?: Warn): NamedFormula {
  return parseInline(source, model, "ltl", LTL, warn);
}

/** The same for CTL. */
export function parseCtl(source: Source, model: Model, warn?: Warn): NamedCtl {
  const named = parseInline(source, model, "ctl", CTL, warn);
  return { ...named, formula: stateFormula(named.formula) };
}

function parseInline<T>(
  source: Source,
  model: Model,
  logic: "ltl" | "ctl",
  build: Builder<T>,
  warn?: Warn,
): Omit<NamedFormula, "formula"> & { formula: T } {
  const position = { source, offset: 0, length: source.text.length };
  const dialect: Dialect = {
    lexemes: scan(source, model, logic, warn),
    readAtom: ({ offset, length }) => parseExpression(source, model, { offset, length, warn }),
    explain: ({ found }) => (found === "=" ? { hint: "'==' compares, and '->' is implication" } : undefined),
  };
  return { text: source.text.trim(), formula: readFormula(position, build, dialect, warn), position };
}

const ATOM_HINT = "in a .ltl file an atom is a lower-case name: give an expression one with '#define name (...)'";

/** Reads the properties of a DiVinE .ltl file, in order. Throws an `InputError`. */
export function parseLtlFile(source: Source, model: Model, warn?: Warn): NamedFormula[] {
  const directives = expectFormat(source, "ltl", () => readDirectives(source, warn));
  const definitions = new Definitions(directives.definitions, model, warn);
  const dialect: Dialect = {
    readAtom: (position) => definitions.atom(position),
    explain: ({ found }) => (/^([A-EH-NP-QSTYZ.<>=[\d]|and$|or$|imply$)/.test(found) ? { hint: ATOM_HINT } : undefined),
  };
  return directives.properties.map((position) => ({
    text: textAt(position),
    formula: readFormula(position, LTL, dialect, warn),
    position,
  }));
}
