// ANTLR learns its deterministic automata while it reads, which takes longer than a small check. So the build learns them
// (scripts/parser-tables.js), and the generated code uses these in place of ANTLR's simulators. Those, and
// the network that they run on, are loaded only for what no table answers.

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
const NEWLINE = 10;

/** An alternative, or what follows from the type of the next token. */
export type Prediction = number | { readonly [type: number]: Prediction | undefined };

const learnt = new WeakMap<ATN, DFA[]>();

function automataOf(atn: ATN): DFA[] {
  const automata = learnt.get(atn) ?? atn.decisionToState.map((state, i) => new DFA(state, i));
  learnt.set(atn, automata);
  return automata;
}

/** Does what a `Lexer` asks of its simulator. */
export class TabledLexing {
  line = 1;
  column = 0;
  private simulator?: LexerATNSimulator;

  constructor(
    private readonly lexer: Lexer,
    private readonly unpack: () => ATN,
    private readonly table: LexerTable,
  ) {}

  get atn(): ATN {
    return this.unpack();
  }

  reset(): void {
    this.line = 1;
    this.column = 0;
  }

  consume(input: CharStream): void {
    const ends = input.LA(1) === NEWLINE;
    if (ends) this.line++;
    this.column = ends ? 0 : this.column + 1;
    input.consume();
  }

  match(input: CharStream, mode: number): number {
    const { columns, rows, types, skipped, hidden } = this.table;
    let type = 0;
    let length = 0;
    for (let state = 1, read = 0, character = 0; state !== 0 && character !== Token.EOF;) {
      character = input.LA(read + 1);
      if (character + 1 >= columns.length) return this.simulate(input, mode);
      if (character !== Token.EOF) read++;
      state = rows[state].charCodeAt(columns.charCodeAt(character + 1) - BASE) - BASE;
      if (types[state] === 0) continue;
      type = types[state];
      length = read;
    }
    if (type === 0) return this.simulate(input, mode);
    for (let i = 0; i < length; i++) this.consume(input);
    if (skipped.includes(type)) this.lexer.skip();
    if (hidden.includes(type)) this.lexer.channel = Lexer.HIDDEN;
    return type;
  }

  private simulate(input: CharStream, mode: number): number {
    const { lexer, atn, line, column } = this;
    this.simulator ??= new LexerATNSimulator(lexer, atn, automataOf(atn), new PredictionContextCache());
    Object.assign(this.simulator, { line, column });
    try {
      return this.simulator.match(input, mode);
    } finally {
      ({ line: this.line, column: this.column } = this.simulator);
    }
  }
}

/** Does what a `Parser` asks of its simulator. */
export class TabledPrediction {
  predictionMode: number = PredictionMode.LL;
  private simulator?: ParserATNSimulator;

  constructor(
    private readonly parser: Parser,
    private readonly unpack: () => ATN,
    private readonly decisions: Readonly<Record<number, Prediction>>,
  ) {}

  get atn(): ATN {
    return this.unpack();
  }

  reset(): void {}

  /** Only in SLL mode does a prediction depend on nothing but the tokens. */
  adaptivePredict(input: TokenStream, decision: number, context: ParserRuleContext | null): number {
    let known =
      this.predictionMode === PredictionMode.SLL ? (this.decisions[decision] as Prediction | undefined) : undefined;
    for (let ahead = 1; typeof known === "object"; ahead++) known = known[input.LA(ahead)];
    return known ?? this.simulate(input, decision, context);
  }

  private simulate(input: TokenStream, decision: number, context: ParserRuleContext | null): number {
    const { parser, atn } = this;
    this.simulator ??= new ParserATNSimulator(parser, atn, automataOf(atn), new PredictionContextCache());
    this.simulator.predictionMode = this.predictionMode;
    return this.simulator.adaptivePredict(input, decision, context);
  }
}
