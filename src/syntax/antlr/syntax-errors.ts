import {
  DefaultErrorStrategy,
  NoViableAltException,
  type Parser,
  type ParserRuleContext,
  type RecognitionException,
  Token,
} from "antlr4ng";
import { type Diagnostic, error } from "../../model/diagnostic.js";
import { locate, type Position } from "../../model/source.js";
import type { Problems } from "../problems.js";
import { didYouMean } from "../suggest.js";

export interface Mismatch {
  /** The text of the token that does not fit; "" at the end of the input. */
  readonly found: string;
  /** The text of the token before it. */
  readonly previous: string;
  /** The text of the token after it. */
  readonly following: string;
  /** A fixed token as its text, and any other by its name in the grammar. */
  readonly expected: readonly string[];
}

export interface Wording {
  /** What to say for sets of expected tokens, such as "a name" for NAME. A phrase applies if all its tokens fit. */
  readonly phrases?: Readonly<Record<string, readonly string[]>>;
  /** Further tokens that go without saying once a phrase applies. */
  readonly implied?: Readonly<Record<string, readonly string[]>>;
  /** Replaces parts of the general error, where the language knows the likely cause. */
  readonly explain?: (mismatch: Mismatch) => Partial<Pick<Diagnostic, "code" | "message" | "hint">> | undefined;
}

/** An error this close to the one before it is more likely an effect of recovery than a mistake. */
const QUIET_TOKENS = 8;
const LONGEST_QUOTE = 40;

/** ANTLR's recovery, with errors in our own words. */
export class ReportingStrategy extends DefaultErrorStrategy {
  private lastError = -Infinity;
  private lost = false;
  /** The first decision at the current token. Rules that have ended since then could also have gone on. */
  private decision?: { readonly token: Token; readonly state: number; readonly context: ParserRuleContext };

  constructor(
    private readonly wording: Wording,
    private readonly at: (token: Token) => Position,
    private readonly problems: Problems,
  ) {
    super();
  }

  override sync(parser: Parser): void {
    const token = parser.getCurrentToken();
    if (this.decision?.token !== token) this.decision = { token, state: parser.state, context: parser.context! };
    // Skipping a closing brace would put the rest of the file at the wrong level.
    if (token.text !== "}") super.sync(parser);
  }

  override singleTokenDeletion(parser: Parser): Token | null {
    return parser.getCurrentToken().text === "}" ? null : super.singleTokenDeletion(parser);
  }

  override reportError(parser: Parser, exception: RecognitionException): void {
    // Prediction may have looked past the current token, and what fits there is not known.
    const far = exception instanceof NoViableAltException && exception.offendingToken !== parser.getCurrentToken();
    this.report(parser, far ? exception.offendingToken! : undefined);
    // A rule was abandoned. If the one that resumes fails too, the parser has lost its place for good.
    this.lost ||= parser.context?.parent?.parent == null;
  }

  override reportUnwantedToken(parser: Parser): void {
    this.report(parser);
  }

  override reportMissingToken(parser: Parser): void {
    this.report(parser);
  }

  private report(parser: Parser, farToken?: Token): void {
    const token = farToken ?? parser.getCurrentToken();
    // Once recovery has left a construct early, the rest of it turns up at the top level.
    const leftover = this.lastError >= 0 && !parser.context?.parent;
    const near = token.tokenIndex - this.lastError < QUIET_TOKENS;
    const quiet = this.lost || leftover || near || this.inErrorRecoveryMode(parser);
    this.beginErrorCondition(parser);
    this.lastError = token.tokenIndex;
    if (quiet) return;
    const previous = parser.tokenStream.LT(-1) ?? undefined;
    const { state, context } = this.decision?.token === token ? this.decision : parser;
    const expected = farToken ? [] : parser.atn.getExpectedTokens(state, context!).toArray();
    const mismatch = {
      found: token.type === Token.EOF ? "" : token.text!,
      previous: previous?.text ?? "",
      following: farToken ? "" : (parser.tokenStream.LT(2)?.text ?? ""),
      expected: expected.map((type) => tokenName(parser, type)),
    };
    const general = this.describe(mismatch, this.place(token, previous, mismatch));
    this.problems.add({ ...general, ...this.wording.explain?.(mismatch) });
  }

  /** A missing terminator, or the end of the input, is shown where the text before it stops. */
  private place(token: Token, previous: Token | undefined, { expected }: Mismatch): Position {
    const position = this.at(token);
    if (!previous) return position;
    const before = this.at(previous);
    const unterminated = expected.includes(";") && locate(before).line < locate(position).line;
    return unterminated || token.type === Token.EOF
      ? { ...before, offset: before.offset + before.length, length: 0 }
      : position;
  }

  private describe({ found, expected }: Mismatch, position: Position): Diagnostic {
    const shown = found ? `'${found.slice(0, LONGEST_QUOTE).replace(/\p{Cc}/gu, " ")}'` : "the end of the input";
    const wanted = listExpected(expected, this.wording);
    const keywords = expected.filter((name) => /^[a-z]+$/.test(name));
    const message = wanted ? `expected ${wanted}, but found ${shown}` : `did not expect ${shown}`;
    return error("syntax", message, position, /^\w+$/.test(found) ? didYouMean(found, keywords) : undefined);
  }
}

function tokenName({ vocabulary }: Parser, type: number): string {
  return type === Token.EOF
    ? "EOF"
    : (vocabulary.getLiteralName(type)?.slice(1, -1) ?? vocabulary.getSymbolicName(type)!);
}

function listExpected(expected: readonly string[], { phrases, implied }: Wording): string {
  let rest = expected;
  const said: string[] = [];
  for (const [phrase, tokens] of Object.entries({ ...phrases, "the end of the input": ["EOF"] })) {
    if (!tokens.every((token) => rest.includes(token))) continue;
    rest = rest.filter((token) => !tokens.includes(token) && !implied?.[phrase]?.includes(token));
    said.push(phrase);
  }
  const all = [...rest.map((token) => `'${token}'`), ...said];
  return all.length > 1 ? `${all.slice(0, -1).join(", ")} or ${all.at(-1)}` : all.join("");
}
