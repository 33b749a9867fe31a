// The grammar accepts an expression as a flat chain of tokens. This gives the chain its shape.
import type { ParserRuleContext, Token, TokenStream } from "antlr4ng";
import { DveParser } from "../../generated/DveParser.js";
import { InputError } from "../../model/diagnostic.js";
import type { BinaryOperator, UnaryOperator } from "../../model/expression.js";
import type { Extent, Parsed } from "../antlr/run-parser.js";
import { exceeds, limitError } from "../limits.js";
import { BINARY_SPELLINGS, PRECEDENCE, UNARY_SPELLINGS } from "../operators.js";

/** An expression as it was written, with names unresolved. */
export type Term = Extent & { readonly depth: number } & (
    | { readonly kind: "literal" }
    | { readonly kind: "state" }
    | { readonly kind: "variable"; readonly owner?: Token; readonly name: Token; readonly index?: Term }
    | { readonly kind: "brackets"; readonly inner: Term }
    | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Term }
    | {
        readonly kind: "binary";
        readonly operator: BinaryOperator;
        readonly token: Token;
        readonly left: Term;
        readonly right: Term;
      }
  );

/** Reads an `expression` or a `reference` that the parser has accepted. */
export function readTerm({ tokens, at }: Pick<Parsed<unknown>, "tokens" | "at">, { start }: ParserRuleContext): Term {
  tokens.seek(start!.tokenIndex);
  const term = readChain(tokens, 0);
  if (!exceeds("expressionDepth", term.depth)) return term;
  throw new InputError(limitError("expressionDepth", at(term), "group the terms with brackets"));
}

function take(tokens: TokenStream): Token {
  const token = tokens.LT(1)!;
  tokens.consume();
  return token;
}

function takeIf(tokens: TokenStream, type: number): Token | undefined {
  return tokens.LA(1) === type ? take(tokens) : undefined;
}

function readChain(tokens: TokenStream, loosest: number): Term {
  let left = readOperand(tokens);
  for (;;) {
    const operator = BINARY_SPELLINGS.get(tokens.LT(1)!.text!);
    if (!operator || PRECEDENCE[operator] < loosest) return left;
    const token = take(tokens);
    const right = readChain(tokens, PRECEDENCE[operator] + 1);
    const depth = Math.max(left.depth, right.depth) + 1;
    left = { kind: "binary", start: left.start, stop: right.stop, depth, operator, token, left, right };
  }
}

function readOperand(tokens: TokenStream): Term {
  const prefixes: Token[] = [];
  while (UNARY_SPELLINGS.has(tokens.LT(1)!.text!)) prefixes.push(take(tokens));
  let operand = readAtom(tokens);
  for (let start = prefixes.pop(); start; start = prefixes.pop()) {
    const operator = UNARY_SPELLINGS.get(start.text!)!;
    operand = { kind: "unary", start, stop: operand.stop, depth: operand.depth + 1, operator, operand };
  }
  return operand;
}

function readAtom(tokens: TokenStream): Term {
  const start = take(tokens);
  if (start.type === DveParser.NAME) return readReference(tokens, start);
  if (start.type !== DveParser.LPAREN) return { kind: "literal", start, stop: start, depth: 0 };
  const inner = readChain(tokens, 0);
  return { kind: "brackets", start, stop: take(tokens), depth: inner.depth, inner };
}

function readReference(tokens: TokenStream, start: Token): Term {
  if (takeIf(tokens, DveParser.DOT)) return { kind: "state", start, stop: take(tokens), depth: 0 };
  const owner = takeIf(tokens, DveParser.ARROW) && start;
  const name = owner ? take(tokens) : start;
  const index = takeIf(tokens, DveParser.LBRACKET) && readChain(tokens, 0);
  const [stop, depth] = index ? [take(tokens), index.depth + 1] : [name, 0];
  return { kind: "variable", start, stop, depth, owner, name, index };
}
