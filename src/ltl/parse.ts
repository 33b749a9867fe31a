import { type Diagnostic, InputError, type Warn } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Source, textAt } from "../model/source.js";
import { expectFormat } from "../syntax/formats.js";
import { parseExpression } from "../syntax/parse.js";
import type { NamedCtl } from "./ctl.js";
import type { NamedFormula } from "./formula.js";
import { Definitions } from "./syntax/definitions.js";
import { isBare, readDirectives } from "./syntax/directives.js";
import { isForeign, naturalise, quotesAtoms } from "./syntax/foreign.js";
import { CTL, stateFormula } from "./syntax/read-ctl.js";
import { type Builder, type Dialect, LTL, readFormula } from "./syntax/read.js";
import { scan } from "./syntax/scan.js";

/** Reads a formula whose atoms are DVE expressions over the model, or one of LTSmin or Spot. Throws an `InputError`. */
export function parseFormula(source: Source, model: Model, warn?: Warn): NamedFormula {
  return isForeign(source.text)
    ? parseForeign(source, model, warn)
    : orAsSpot(source, model, warn, (held) => parseInline(source, model, "ltl", LTL, held));
}

function parseForeign(source: Source, model: Model, warn?: Warn): NamedFormula {
  const read = (held?: Warn): NamedFormula => readNaturalised(source, model, quotesAtoms(source.text), held);
  return orAsSpot(source, model, warn, read);
}

/** A single `&` or `|` is DVE's operator on bits wherever it can be, and else Spot's connective. */
function orAsSpot(source: Source, model: Model, warn: Warn | undefined, read: Reading<NamedFormula>): NamedFormula {
  const asSpot: Reading<NamedFormula> = (held) => readNaturalised(source, model, true, held);
  return firstOf(/(?<![&|])[&|](?![&|])/.test(source.text) ? [read, asSpot] : [read], warn);
}

function readNaturalised(source: Source, model: Model, logical: boolean, warn?: Warn): NamedFormula {
  const ours = { name: source.name, text: naturalise(source.text, model, logical) };
  return { ...parseInline(ours, model, "ltl", LTL, warn, true), text: source.text.trim() };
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
  usual = false,
): Omit<NamedFormula, "formula"> & { formula: T } {
  const text = source.text.trim();
  const dialect: Dialect = {
    lexemes: scan(source, model, logic, warn),
    readAtom: ({ offset, length }) => parseExpression(source, model, { offset, length, warn }),
    explain: ({ found }) => (found === "=" ? { hint: "'==' compares, and '->' is implication" } : undefined),
    usual,
  };
  const formula = readFormula({ source, offset: 0, length: source.text.length }, build, dialect, warn);
  return { text, formula, position: { source, offset: source.text.indexOf(text), length: text.length } };
}

type Reading<T> = (warn: Warn) => T;

/** The first reading that succeeds, with only its warnings. If none does, the error is that of the first. */
function firstOf<T>([read, ...others]: readonly Reading<T>[], warn?: Warn, failure?: InputError): T {
  if (!read) throw failure;
  const warnings: Diagnostic[] = [];
  try {
    const result = read((one) => warnings.push(one));
    for (const one of warnings) warn?.(one);
    return result;
  } catch (thrown) {
    if (thrown instanceof InputError) return firstOf(others, warn, failure ?? thrown);
    throw thrown;
  }
}

/** Spot's files have a formula on each line, and LTSmin's have one in all. */
function parseBareFile({ name, text }: Source, model: Model, warn?: Warn): NamedFormula[] {
  const lines = text.split("\n").map((line) => (/^\s*(#|\/\/)/.test(line) ? "" : line));
  const apart = lines.flatMap((line, i) => (line.trim() ? "\n".repeat(i) + line : []));
  const reading =
    (texts: string[]): Reading<NamedFormula[]> =>
    (held) =>
      texts.map((one) => parseForeign({ name, text: one }, model, held));
  return firstOf([reading(apart), reading([lines.join("\n")])], warn);
}

const ATOM_HINT = "in a .ltl file an atom is a lower-case name: give an expression one with '#define name (...)'";

/** Reads the properties of a .ltl file, in order. Throws an `InputError`. */
export function parseLtlFile(source: Source, model: Model, warn?: Warn): NamedFormula[] {
  if (isBare(source)) return expectFormat(source, "ltl", () => parseBareFile(source, model, warn));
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
