// ANTLR learns its deterministic automata while it reads, which takes longer than a small check. So the build learns them
// (scripts/parser-tables.js), and the generated code uses these simulators. They leave to ANTLR what no table answers.

import {
  type ATN,
  type CharStream,
  DFA,
  Lexer,
  LexerATNSimulator,
  type Parser,
  ParserATNSimulator,
  type ParserRuleContext,
  PredictionContextCache,
  PredictionMode,
  Token,
  type TokenStream,
} from "antlr4ng";

/** The start is state 1, and 0 stands for no state. The strings hold numbers, each as a character `BASE` above it. */
export interface LexerTable {
  /** The column of the end of input, and then of each ASCII character. */
  readonly columns: string;
  /** For each state, its successor in each column. */
  readonly rows: readonly string[];
  /** For each state, the type of the token that ends there, or 0. */
  readonly types: readonly number[];
  readonly skipped: readonly number[];
  readonly hidden: readonly number[];
}

const BASE = 35;

/** An alternative, or what follows from the type of the next token. */
export type Prediction = number | { readonly [type: number]: Prediction | undefined };

const learnt = new WeakMap<ATN, DFA[]>();

function automataOf(atn: ATN): DFA[] {
  const automata = learnt.get(atn) ?? atn.decisionToState.map((state, i) => new DFA(state, i));
  learnt.set(atn, automata);
  return automata;
}

/** ANTLR's network is unpacked only when something asks for it. */
function unpackLazily(simulator: LexerATNSimulator | ParserATNSimulator, atn: () => ATN): void {
  Object.defineProperties(simulator, { atn: { get: atn }, decisionToDFA: { get: () => automataOf(atn()) } });
}

export class TabledLexing extends LexerATNSimulator {
  constructor(
    private readonly lexer: Lexer,
    atn: () => ATN,
    private readonly table: LexerTable,
  ) {
    super(lexer, undefined!, [], new PredictionContextCache());
    unpackLazily(this, atn);
  }

  override match(input: CharStream, mode: number): number {
    const { columns, rows, types, skipped, hidden } = this.table;
    let type = 0;
    let length = 0;
    for (let state = 1, read = 0, character = 0; state !== 0 && character !== Token.EOF;) {
      character = input.LA(read + 1);
      if (character + 1 >= columns.length) return super.match(input, mode);
      if (character !== Token.EOF) read++;
      state = rows[state].charCodeAt(columns.charCodeAt(character + 1) - BASE) - BASE;
      if (types[state] === 0) continue;
      type = types[state];
      length = read;
    }
    if (type === 0) return super.match(input, mode);
    for (let i = 0; i < length; i++) this.consume(input);
    if (skipped.includes(type)) this.lexer.skip();
    if (hidden.includes(type)) this.lexer.channel = Lexer.HIDDEN;
    return type;
  }
}

export class TabledPrediction extends ParserATNSimulator {
  constructor(
    parser: Parser,
    atn: () => ATN,
    private readonly decisions: Readonly<Record<number, Prediction>>,
  ) {
    super(parser, undefined!, [], new PredictionContextCache());
    unpackLazily(this, atn);
  }

  /** Only in SLL mode does a prediction depend on nothing but the tokens. */
  override adaptivePredict(input: TokenStream, decision: number, context: ParserRuleContext | null): number {
    let known =
      this.predictionMode === PredictionMode.SLL ? (this.decisions[decision] as Prediction | undefined) : undefined;
    for (let ahead = 1; typeof known === "object"; ahead++) known = known[input.LA(ahead)];
    return known ?? super.adaptivePredict(input, decision, context);
  }
}
