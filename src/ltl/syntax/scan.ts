import { LtlLexer as Ltl } from "../../generated/LtlLexer.js";
import { LtlParser } from "../../generated/LtlParser.js";
import { InputError, type Warn, warning } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import type { Source } from "../../model/source.js";
import { strayCharacter } from "../../syntax/characters.js";
import { PRECEDENCE } from "../../syntax/operators.js";
import { type Lexeme, MOST_TOKENS } from "./read.js";

interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const WORD = /(\/\*[^]*?(?:\*\/|$)|\/\/.*)|<->|->|<>|\[\]|&&|\|\||[<>=!]=|<<|>>|[A-Za-z_][\w$#]*|\d+|\S/g;

const PREFIX = new Map(
  Object.entries({ X: Ltl.NEXT, F: Ltl.FINALLY, G: Ltl.GLOBALLY, A: LtlParser.ALL, E: LtlParser.SOME }),
);
const SYMBOLS = new Map(
  Object.entries({
    ...{ "!": Ltl.NOT, not: Ltl.NOT, "<>": Ltl.FINALLY, "[]": Ltl.GLOBALLY, "(": Ltl.OPEN, ")": Ltl.CLOSE },
    ...{ "&&": Ltl.AND, and: Ltl.AND, "||": Ltl.OR, or: Ltl.OR, "->": Ltl.ARROW, "<->": Ltl.IFF, xor: Ltl.XOR },
    ...{ imply: LtlParser.IMPLY, U: Ltl.UNTIL, W: Ltl.WEAK_UNTIL, R: Ltl.RELEASE, V: Ltl.RELEASE, M: Ltl.RELEASE },
  }),
);
const LETTERS = { ltl: /^[XFG]*/, ctl: /^[XFGAE]*/ };
/** Outside an atom, as in `A[p U q]`. */
const CTL_BRACKETS = new Map(Object.entries({ "[": Ltl.OPEN, "]": Ltl.CLOSE }));
const CONNECTIVES = ["and", "or", "imply"];

/**
 * Splits a formula whose atoms are DVE expressions. An atom runs up to the next connective or temporal operator. Only the
 * model can tell `P->v` from an implication, or a variable `F` from the operator.
 */
export function scan(source: Source, model: Model, logic: keyof typeof LETTERS, warn?: Warn): Lexeme[] {
  return new Scanner(source, model, logic, warn).lexemes();
}

class Scanner {
  private readonly words: Word[] = [];
  /** The index of the word after the bracket that closes each opening one. */
  private readonly afterBracket = new Map<number, number>();
  private readonly variables: ReadonlySet<string>;
  private readonly processes: ReadonlySet<string>;

  constructor(
    private readonly source: Source,
    model: Model,
    private readonly logic: keyof typeof LETTERS,
    private readonly warn?: Warn,
  ) {
    this.variables = new Set(model.variables.map(({ name }) => name));
    this.processes = new Set(model.processes.map(({ name }) => name));
    const open: number[] = [];
    for (const { 0: text, 1: comment, index: start } of source.text.matchAll(WORD)) {
      if (comment && (comment.startsWith("//") || comment.endsWith("*/"))) continue;
      if (!/^[!-~]/.test(text)) throw new InputError(strayCharacter({ source, offset: start }));
      const count = this.words.push({ text, start, end: start + text.length });
      if (text === "(" || text === "[") open.push(count - 1);
      else if ((text === ")" || text === "]") && open.length > 0) this.afterBracket.set(open.pop()!, count);
    }
  }

  lexemes(): Lexeme[] {
    const lexemes: Lexeme[] = [];
    for (let i = 0; i < this.words.length && lexemes.length <= MOST_TOKENS;) {
      const { text, start, end } = this.words[i];
      const previous = lexemes.at(-1)?.type;
      const wantsOperand = previous !== Ltl.ATOM && previous !== Ltl.CLOSE;
      const letters = wantsOperand ? this.operatorLetters(i) : 0;
      for (let k = 0; k < letters; k++)
        lexemes.push({ type: PREFIX.get(text[k])!, start: start + k, end: start + k + 1 });
      if (letters === text.length) i++;
      else if (letters > 0) this.words[i] = { text: text.slice(letters), start: start + letters, end };
      else {
        const after = wantsOperand ? this.atomEnd(i) : i;
        const bracket = this.logic === "ctl" ? CTL_BRACKETS.get(text) : undefined;
        const type = after > i ? Ltl.ATOM : (SYMBOLS.get(text) ?? bracket ?? Ltl.OTHER);
        i = Math.max(after, i + 1);
        lexemes.push({ type, start, end: this.words[i - 1].end });
      }
    }
    return lexemes;
  }

  /** How many of a word's first letters are prefix operators: two in `GF`, and in `GFx` if only `x` is declared. */
  private operatorLetters(i: number): number {
    const word = this.text(i);
    const run = LETTERS[this.logic].exec(word)![0].length;
    if (run === 0 || run > MOST_TOKENS || this.isUsedAsName(word, i + 1)) return 0;
    for (let k = 1; k <= run; k++) if (this.isUsedAsName(word.slice(k), i + 1)) return k;
    return run === word.length ? run : 0;
  }

  /** A declared word that could also be operators is a name, unless an operand follows. */
  private isUsedAsName(word: string, next: number): boolean {
    if (!this.isDeclared(word)) return false;
    if (LETTERS[this.logic].exec(word)![0] !== word) return true;
    if (this.processes.has(word)) return [".", "->"].includes(this.text(next));
    if (this.text(next) === "-") this.warnAt(next, `'${word} -' is read as a subtraction from the variable ${word}`);
    return !this.isName(next) && !/^(\d|[(!~]$|<>|\[\]|not$)/.test(this.text(next));
  }

  /** The index after the atom that starts at a word, or that same index if none does. */
  private atomEnd(first: number): number {
    let start = first;
    while (SYMBOLS.get(this.text(start)) === Ltl.NOT) start++;
    if (start > first && this.operatorLetters(start) > 0) return first;
    const operandEnd = this.operandEnd(start);
    if (operandEnd === start) return first;
    let end = operandEnd;
    while (this.isArithmetic(end)) end = this.operandEnd(end + 1);
    if (end === operandEnd) return this.text(start) === "(" ? first : end;
    if (start > first) {
      const operator = this.text(operandEnd);
      this.warnAt(first, `as in DVE, '${this.text(first)} a ${operator} b' negates only a`);
    }
    return end;
  }

  private operandEnd(first: number): number {
    let i = first;
    while (["-", "~", "!", "not"].includes(this.text(i))) i++;
    if (this.text(i) === "(") return this.afterBracket.get(i) ?? i;
    if (/^\d/.test(this.text(i))) return i + 1;
    if (!this.isName(i)) return i;
    const member = this.text(i + 1) === "." || (this.text(i + 1) === "->" && this.processes.has(this.text(i)));
    i = Math.min(i + (member ? 3 : 1), this.words.length);
    return this.text(i) === "[" ? (this.afterBracket.get(i) ?? this.words.length) : i;
  }

  private isArithmetic(i: number): boolean {
    return Object.hasOwn(PRECEDENCE, this.text(i)) && !CONNECTIVES.includes(this.text(i));
  }

  private isName(i: number): boolean {
    const word = this.text(i);
    return /^[A-Za-z_]/.test(word) && (!SYMBOLS.has(word) || this.isDeclared(word));
  }

  private isDeclared(word: string): boolean {
    return this.variables.has(word) || this.processes.has(word);
  }

  private text(i: number): string {
    return this.words[i]?.text ?? "";
  }

  private warnAt(i: number, message: string): void {
    const { start, end } = this.words[i];
    const position = { source: this.source, offset: start, length: end - start };
    this.warn?.(warning("ambiguous-atom", message, position, "add brackets"));
  }
}
