import { LitmusLexer } from "../generated/LitmusLexer.js";
import {
  type CellContext,
  type ConditionContext,
  type DeclarationContext,
  LitmusParser,
  type RowContext,
  type ThreadsContext,
} from "../generated/LitmusParser.js";
import type { Source } from "../model/source.js";
import { type Grammar, type PositionOf, runParser } from "../syntax/antlr/run-parser.js";
import { expectFormat } from "../syntax/formats.js";
import { didYouMean } from "../syntax/suggest.js";
import { ARCHITECTURES } from "./architectures.js";
import { type Frame, readFrame } from "./frame.js";
import { readProposition } from "./propositions.js";
import { type Labels, nameOf, type Reader, readLocation, readValue } from "./reader.js";
import { type Condition, type Declaration, type LitmusTest, refuse, type Row, type Statement } from "./test.js";

const LITMUS: Grammar<LitmusParser> = {
  Lexer: LitmusLexer,
  Parser: LitmusParser,
  phrases: { "a name": ["NAME"], "a number": ["NUMBER"], "'!='": ["UNEQUAL"] },
  implied: { "a name": ["LOCK"] },
  explain: ({ found }) => {
    if (found === "#" || found === "/") return { hint: "a comment is written (* like this *)" };
    return found === "&" ? { hint: "a conjunction is written /\\" } : undefined;
  },
};

/** Throws an `InputError`. */
export function parseLitmus(source: Source): LitmusTest {
  const frame = expectFormat(source, "litmus", () => readFrame(source));
  return completed(readBody(source, frame));
}

export function completed(test: LitmusTest): LitmusTest {
  return ARCHITECTURES[test.architecture].complete?.(test) ?? test;
}

/** The test is yet to be `completed`. */
export function readBody(source: Source, { architecture, name, metadata, body }: Frame): LitmusTest {
  const { tree, at } = runParser(LITMUS, (parser) => parser.test(), body.source, body);
  const { registers } = ARCHITECTURES[architecture];
  const threads = countThreads(tree.threads(), at);
  const reader = { architecture, registers, threads, symbolic: new Set<string>(), at };
  const declarations = tree.declaration().flatMap((declaration) => readDeclaration(reader, declaration));
  const [table, filter] = [tree.row(), tree.filter()];
  const [heading, ...rows] = [tree.threads(), ...table].map((row) => readRow(reader, row));
  const cells = table.map((row) => row.cell());
  const columnOf = (thread: number): CellContext[] => cells.map((row) => row[thread]);
  const columns = heading.ends.map((_, thread) => readThread(reader, columnOf(thread)));
  return {
    source,
    architecture,
    name,
    metadata,
    declarations,
    threads: columns.map(({ code }) => code),
    labels: columns.map(({ targets }) => targets),
    heading,
    rows,
    locations: (tree.locations()?.location() ?? []).map((location) => readLocation(reader, location)),
    filter: filter ? readProposition(reader, filter.disjunction()) : undefined,
    condition: readCondition(reader, tree.condition()),
  };
}

function countThreads(tree: ThreadsContext, at: PositionOf): number {
  const names = tree.NAME();
  names.forEach(({ symbol }, i) => {
    if (symbol.text !== `P${i}`) refuse("thread-name", `expected P${i}, but found '${symbol.text}'`, at(symbol));
  });
  return names.length;
}

const TYPES = new Map<string, Declaration["type"]>([
  ...Object.entries({ char: 8, short: 16, int: 32, long: 64 }).map(
    ([name, bits]) => [name, { bits, unsigned: false }] as const,
  ),
  ...[8, 16, 32, 64].flatMap((bits) =>
    ["", "u"].map((u) => [`${u}int${bits}_t`, { bits, unsigned: u === "u" }] as const),
  ),
]);

/** A symbolic register without a thread is every thread's. */
function readDeclaration(reader: Reader, tree: DeclarationContext): Declaration[] {
  const typed = tree.typed();
  const [typeName, place] = [typed._type_?.text, typed.location()];
  if (typeName && !TYPES.has(typeName)) {
    const hint = didYouMean(typeName, TYPES.keys());
    refuse("unknown-type", `the type ${typeName} is not supported`, reader.at(typed._type_!), hint);
  }
  const type = typeName && typed.STAR().length === 0 ? TYPES.get(typeName) : undefined;
  const values = tree.value().map((value) => readValue(reader, value));
  const position = reader.at(place);
  if (place._element && !type && !tree.LBRACE()) {
    refuse("bad-array", "an array is declared with a type and its length", position, "as in: int t[2]={0,1}");
  }
  const symbol = `%${nameOf(place.name())}`;
  const locations =
    place.PERCENT() && !place._thread
      ? Array.from(
          { length: reader.threads },
          (_, thread) => ({ kind: "register", thread, name: symbol, position }) as const,
        )
      : [readLocation(reader, place)];
  if (locations[0].name === symbol) reader.symbolic.add(symbol);
  const spelt = typeName && `${typeName} ${"*".repeat(typed.STAR().length)}`;
  return locations.map((location) => ({ location, type, typeName: spelt, values }));
}

function readRow({ threads, at }: Reader, tree: RowContext | ThreadsContext): Row {
  const ends = tree._ends.map((end) => at(end).offset);
  if (ends.length !== threads) {
    const message = `expected one cell for each of the ${threads} threads, but this row has ${ends.length}`;
    refuse("row-length", message, at(tree));
  }
  return { start: at(tree).offset, ends };
}

function readThread(reader: Reader, cells: readonly CellContext[]): Labels & { code: Statement[] } {
  const targets = new Map<string, number>();
  let end = 0;
  for (const cell of cells) {
    for (const label of cell._labels) {
      if (targets.has(label.text!)) refuse("label-twice", `the label ${label.text} is defined twice`, reader.at(label));
      targets.set(label.text!, end);
    }
    if (cell.instruction()) end++;
  }
  const { read } = ARCHITECTURES[reader.architecture];
  const code = cells.flatMap((cell, row) => {
    const tree = cell.instruction();
    const labelled = cell._labels.length > 0 ? reader.at(cell).offset : undefined;
    return tree ? [Object.assign(read(reader, tree, { targets, end }), { row, labelled })] : [];
  });
  return { code, targets, end };
}

function readCondition(reader: Reader, tree: ConditionContext | null): Condition {
  if (!tree) return { quantifier: "forall", proposition: { kind: "constant", value: true } };
  const quantifier = tree.FORALL() ? "forall" : tree.TILDE() ? "~exists" : "exists";
  return { quantifier, proposition: readProposition(reader, tree.disjunction()), position: reader.at(tree) };
}
