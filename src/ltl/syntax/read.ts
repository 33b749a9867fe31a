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
  /** Operators bind as they do in textbooks and in Spot, and not all alike. */
  readonly usual?: boolean;
}

type Quantifier = "A" | "E";

/** Spot's `M`, the strong release, has the token of `R`. */
type Joiner = InfixOperator | "M";

/** Makes the formulas of one logic. A position is that of the operator. */
export interface Builder<T> {
  atom(expr: Expr): T;
  prefix(operator: PrefixOperator | Quantifier, operand: T, position: Position): T;
  infix(left: T, operator: Joiner, right: T, position: Position): T;
}

/** Only the scanner for CTL makes quantifiers. */
export const LTL: Builder<Formula> = {
  atom,
  prefix: prefix as Builder<Formula>["prefix"],
  infix: (left, operator, right) =>
    operator === "M"
      ? prefix("not", infix(prefix("not", left), "W", prefix("not", right)))
      : infix(left, operator, right),
};

const PREFIX: Readonly<Record<number, PrefixOperator | Quantifier>> = {
  [Ltl.ALL]: "A",
  [Ltl.SOME]: "E",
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
  "a formula": ["!", "NEXT", "FINALLY", "GLOBALLY", "ALL", "SOME", "(", "ATOM"],
  "an operator": ["AND", "OR", "^", "->", "<->", "U", "W", "RELEASE", "IMPLY"],
};

/** Reads the formula in a stretch of a source. Throws an `InputError`. */
export function readFormula<T>(stretch: Position, build: Builder<T>, dialect: Dialect, warn?: Warn): T {
  const { lexemes, readAtom, explain, usual } = dialect;
  const grammar = { Lexer: lexerFor(stretch, lexemes), Parser: Ltl, phrases: PHRASES, explain };
  const { tree, at } = runParser(grammar, (parser) => parser.property(), stretch.source, stretch);

  function fromLeft(operands: readonly T[], operators: readonly Token[]): T {
    if (usual) return byPrecedence(operands, operators);
    operators.slice(1).forEach((second, i) => checkGrouping(operators[i], second));
    return operands.reduce((left, right, i) => join(left, operators[i - 1], right));
  }

  function join(left: T, token: Token, right: T): T {
    return build.infix(left, token.text === "M" ? "M" : INFIX[token.type].operator, right, at(token));
  }

  /** Parts the chain at its loosest operator. */
  function byPrecedence(operands: readonly T[], operators: readonly Token[]): T {
    if (operators.length === 0) return operands[0];
    const levels = operators.map(({ type }) => INFIX[type].usually);
    const loosest = Math.min(...levels);
    const first = levels.indexOf(loosest);
    const i = INFIX[operators[first].type].toTheRight ? first : levels.lastIndexOf(loosest);
    const temporal = operators[levels.indexOf(INFIX[Ltl.UNTIL].usually)];
    if (temporal && levels[i] < INFIX[temporal.type].usually) {
      const message = `as in Spot, '${temporal.text}' binds more tightly than '${operators[i].text}' here, which other tools may not do`;
      warn?.(warning("grouping", message, at(temporal), "add brackets"));
    }
    const left = byPrecedence(operands.slice(0, i + 1), operators.slice(0, i));
    const right = byPrecedence(operands.slice(i + 1), operators.slice(i + 1));
    return join(left, operators[i], right);
  }

  function checkGrouping(first: Token, second: Token): void {
    const [a, b] = [INFIX[first.type], INFIX[second.type]];
    if (a.usually > b.usually || (a.usually === b.usually && !a.toTheRight)) return;
    const [x, y] = [first.text, second.text];
    const message = `as in DiVinE, 'a ${x} b ${y} c' is read as '(a ${x} b) ${y} c', not as 'a ${x} (b ${y} c)'`;
    warn?.(warning("grouping", message, at(second), "add brackets"));
  }

  const formula = (context: FormulaContext): T => fromLeft(context.chain().map(chain), context._operators);
  const chain = (context: ChainContext): T => fromLeft(context.operand().map(operand), context._operators);
  function operand(context: OperandContext): T {
    const token = context.ATOM()?.symbol;
    const inner = token ? build.atom(readAtom(at(token))) : formula(context.formula()!);
    return context._prefixes.reduceRight((result, one) => build.prefix(PREFIX[one.type], result, at(one)), inner);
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
