import { type CharStream, Token } from "antlr4ng";
import { LtlLexer } from "../../generated/LtlLexer.js";
import {
  type ChainContext,
  type FormulaContext,
  LtlParser as Ltl,
  type OperandContext,
} from "../../generated/LtlParser.js";
import { error, InputError, type Warn, warning } from "../../model/diagnostic.js";
import type { Expr } from "../../model/expression.js";
import type { Position } from "../../model/source.js";
import { runParser } from "../../syntax/antlr/run-parser.js";
import type { Wording } from "../../syntax/antlr/syntax-errors.js";
import { atom, type Formula, infix, type InfixOperator, prefix, type PrefixOperator } from "../formula.js";

/** The recursive passes over a formula this long still have enough stack. An atom is one token. */
export const MOST_TOKENS = 1500;

/** A token that a scanner found, from `start` up to `end`. */
export interface Lexeme {
  readonly type: number;
  readonly start: number;
  readonly end: number;
}

/** What differs between a formula on the command line and one in a file. */
export interface Dialect {
  /** In place of the grammar's own lexer. */
  readonly lexemes?: readonly Lexeme[];
  readonly readAtom: (position: Position) => Expr;
  readonly explain: Wording["explain"];
}

const PREFIX: Readonly<Record<number, PrefixOperator>> = {
  [Ltl.NOT]: "not",
  [Ltl.NEXT]: "X",
  [Ltl.FINALLY]: "F",
  [Ltl.GLOBALLY]: "G",
};

/** Each operator with how tightly it binds in textbooks and most other tools. */
const INFIX: Readonly<Record<number, { operator: InfixOperator; usually: number; toTheRight?: boolean }>> = {
  [Ltl.IFF]: { operator: "iff", usually: 0 },
  [Ltl.ARROW]: { operator: "imply", usually: 1, toTheRight: true },
  [Ltl.IMPLY]: { operator: "imply", usually: 1, toTheRight: true },
  [Ltl.OR]: { operator: "or", usually: 2 },
  [Ltl.XOR]: { operator: "xor", usually: 3 },
  [Ltl.AND]: { operator: "and", usually: 4 },
  [Ltl.UNTIL]: { operator: "U", usually: 5, toTheRight: true },
  [Ltl.WEAK_UNTIL]: { operator: "W", usually: 5, toTheRight: true },
  [Ltl.RELEASE]: { operator: "R", usually: 5, toTheRight: true },
};

const PHRASES = {
  "a formula": ["!", "NEXT", "FINALLY", "GLOBALLY", "(", "ATOM"],
  "an operator": ["AND", "OR", "^", "->", "<->", "U", "W", "RELEASE", "IMPLY"],
};

/** Reads the formula in a stretch of a source. Throws an `InputError`. */
export function readFormula(stretch: Position, { lexemes, readAtom, explain }: Dialect, warn?: Warn): Formula {
  const grammar = { Lexer: lexerFor(stretch, lexemes), Parser: Ltl, phrases: PHRASES, explain };
  const { tree, at } = runParser(grammar, (parser) => parser.property(), stretch.source, stretch);

  function fromLeft(operands: readonly Formula[], operators: readonly Token[]): Formula {
    operators.slice(1).forEach((second, i) => checkGrouping(operators[i], second));
    return operands.reduce((left, right, i) => infix(left, INFIX[operators[i - 1].type].operator, right));
  }

  function checkGrouping(first: Token, second: Token): void {
    const [a, b] = [INFIX[first.type], INFIX[second.type]];
    if (a.usually > b.usually || (a.usually === b.usually && !a.toTheRight)) return;
    const [x, y] = [first.text, second.text];
    const message = `as in DiVinE, 'a ${x} b ${y} c' is read as '(a ${x} b) ${y} c', not as 'a ${x} (b ${y} c)'`;
    warn?.(warning("grouping", message, at(second), "add brackets"));
  }

  const formula = (context: FormulaContext): Formula => fromLeft(context.chain().map(chain), context._operators);
  const chain = (context: ChainContext): Formula => fromLeft(context.operand().map(operand), context._operators);
  function operand(context: OperandContext): Formula {
    const token = context.ATOM()?.symbol;
    const inner = token ? atom(readAtom(at(token))) : formula(context.formula()!);
    return context._prefixes.reduceRight((result, { type }) => prefix(PREFIX[type], result), inner);
  }
  return formula(tree.formula());
}

/** A lexer that hands out the lexemes, if there are any, and that stops at the limit. */
function lexerFor(stretch: Position, lexemes?: readonly Lexeme[]): new (input: CharStream) => LtlLexer {
  return class extends LtlLexer {
    private count = 0;

    override nextToken(): Token {
      if (this.count++ > MOST_TOKENS) {
        const message = `the limit of ${MOST_TOKENS} operators, brackets and atoms in a formula is exceeded`;
        throw new InputError(error("limit", message, stretch));
      }
      if (!lexemes) return super.nextToken();
      const { type, start, end } = lexemes[this.count - 1] ?? { type: Token.EOF, start: stretch.length, end: 0 };
      return this.tokenFactory.create(
        [this, this.inputStream],
        type,
        undefined,
        Token.DEFAULT_CHANNEL,
        start,
        end - 1,
        0,
        0,
      );
    }
  };
}
