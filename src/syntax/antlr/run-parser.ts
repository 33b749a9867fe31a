import {
  BailErrorStrategy,
  BaseErrorListener,
  type CharStream,
  CommonTokenStream,
  type Lexer,
  ParseCancellationException,
  type Parser,
  type ParserRuleContext,
  PredictionMode,
  Token,
  type TokenStream,
} from "antlr4ng";
import { InputError } from "../../model/diagnostic.js";
import type { Position, Source } from "../../model/source.js";
import { strayCharacter } from "../characters.js";
import { exceeds, limitError } from "../limits.js";
import { Problems } from "../problems.js";
import { ReportingStrategy, type Wording } from "./syntax-errors.js";
import { TextStream } from "./text-stream.js";

/** A generated lexer and parser, and how to speak of their errors. */
export interface Grammar<P extends Parser> extends Wording {
  readonly Lexer: new (input: CharStream) => Lexer;
  readonly Parser: new (tokens: TokenStream) => P;
  /** Changes the types of tokens that depend on their neighbours. */
  readonly retype?: (tokens: readonly Token[]) => void;
}

/** A first and a last token. */
export interface Extent {
  readonly start: Token;
  readonly stop: Token;
}

/** Where a token or a subtree stands in the source. */
export type PositionOf = (node: Token | ParserRuleContext | Extent) => Position;

export interface Parsed<Tree> {
  readonly tree: Tree;
  readonly tokens: CommonTokenStream;
  readonly at: PositionOf;
}

/** Parses a source, or a stretch of it, from a rule that ends in EOF. Throws an `InputError`. */
export function runParser<P extends Parser, Tree>(
  grammar: Grammar<P>,
  rule: (parser: P) => Tree,
  source: Source,
  { offset = 0, length = source.text.length - offset }: { offset?: number; length?: number } = {},
): Parsed<Tree> {
  const at: PositionOf = (node) => {
    const first = "tokenIndex" in node ? node : node.start!;
    const last = "tokenIndex" in node ? node : (node.stop ?? first);
    return { source, offset: offset + first.start, length: Math.max(0, last.stop + 1 - first.start) };
  };
  const tokens = tokenise(grammar, { source, offset, length });
  checkNesting(tokens.getTokens(), at);

  const parser = new grammar.Parser(tokens);
  parser.removeErrorListeners();
  try {
    return { tree: parseQuickly(parser, rule) ?? parseCarefully(parser, rule, grammar, at), tokens, at };
  } catch (thrown) {
    // A grammar can also recurse without brackets.
    if (thrown instanceof RangeError) throw new InputError(limitError("nesting", at(parser.getCurrentToken())));
    throw thrown;
  }
}

function tokenise(grammar: Grammar<Parser>, { source, offset, length }: Position): CommonTokenStream {
  const lexer = new grammar.Lexer(new TextStream(source.text.slice(offset, offset + length)));
  const problems = new Problems();
  const listener = new BaseErrorListener();
  let previous = -Infinity;
  listener.syntaxError = () => {
    const start = lexer.tokenStartCharIndex;
    if (start > previous + 1) problems.add(strayCharacter({ source, offset: offset + start }));
    previous = start;
  };
  lexer.removeErrorListeners();
  lexer.addErrorListener(listener);
  const stream = new CommonTokenStream(lexer);
  stream.fill();
  problems.throwIfAny();
  grammar.retype?.(stream.getTokens());
  return stream;
}

function checkNesting(tokens: readonly Token[], at: PositionOf): void {
  let depth = 0;
  for (const token of tokens) {
    if (token.start !== token.stop || token.channel !== Token.DEFAULT_CHANNEL) continue;
    const character = token.text!;
    if (")]}".includes(character)) depth = Math.max(0, depth - 1);
    else if ("([{".includes(character) && exceeds("nesting", ++depth)) {
      throw new InputError(limitError("nesting", at(token)));
    }
  }
}

/** Gives up at the first error, and keeps none of the records that recovery needs. */
function parseQuickly<P extends Parser, Tree>(parser: P, rule: (parser: P) => Tree): Tree | undefined {
  parser.errorHandler = new BailErrorStrategy();
  parser.interpreter.predictionMode = PredictionMode.SLL;
  try {
    return rule(parser);
  } catch (thrown) {
    if (thrown instanceof ParseCancellationException) return undefined;
    throw thrown;
  }
}

function parseCarefully<P extends Parser, Tree>(
  parser: P,
  rule: (parser: P) => Tree,
  wording: Wording,
  at: PositionOf,
): Tree {
  const problems = new Problems();
  parser.reset();
  parser.errorHandler = new ReportingStrategy(wording, at, problems);
  parser.interpreter.predictionMode = PredictionMode.LL;
  const tree = rule(parser);
  problems.throwIfAny();
  return tree;
}
