import { type Diagnostic, error, InputError } from "../../model/diagnostic.js";
import type { Position, Source } from "../../model/source.js";
import { KEYWORDS } from "../annotation.js";
import { exceeds, type Limit, limitError } from "../limits.js";
import { characterClass, Scanner } from "./scanner.js";
import { append, type Cell, originOf, plain, sourceText, type Text } from "./text.js";

export interface Call {
  readonly name: string;
  /** Empty when there are no brackets. */
  readonly args: readonly Text[];
  /** The offset of the name in the source. */
  readonly origin: number;
}

export interface Macro {
  /** Without arguments, the name is then an ordinary word. */
  readonly needsArguments: boolean;
  /** Returns the text to read next. */
  readonly expand: (call: Call, expander: Expander) => Text | void;
}

const WORD_START = characterClass(/[A-Za-z_]/);
const WORD_PART = characterClass(/\w/);
const BLANK = characterClass(/\s/);
const SPACE = characterClass(/[ \t]/);
const INERT = characterClass(/[^A-Za-z_/`(),]/);
const SEND_OR_RECEIVE = characterClass(/[!?]/);
const ARGUMENT_END = characterClass(/[,)]/);

const RUNAWAY = "a macro may be calling itself without end";

/** The core of m4. It has no way to reach a file or a program. */
export class Expander {
  readonly input = new Scanner();
  /** The macros that were expanded or tested. */
  readonly consulted = new Set<Macro>();
  /** Output goes to the diversion of this number, or nowhere if it is negative. */
  diversion = 0;
  private readonly diversions = new Map<number, Cell[]>();
  private readonly macros = new Map<string, Macro[]>();
  private readonly spent = { macroCalls: 0, macroText: 0 };

  constructor(
    private readonly source: Source,
    macros: Iterable<readonly [string, Macro]>,
  ) {
    for (const [name, macro] of macros) this.macros.set(name, [macro]);
  }

  run(): Text {
    this.input.unread(sourceText(this.source.text));
    while (this.input.peek()) this.step(this.output(), 0);
    this.diversion = 0;
    this.undivert();
    return this.output();
  }

  lookUp(name: string): Macro | undefined {
    const macro = this.macros.get(name)?.at(-1);
    if (macro) this.consulted.add(macro);
    return macro;
  }

  /** The definitions of a name, of which the last one holds. */
  definitions(name: string): Macro[] {
    if (!this.macros.has(name)) this.macros.set(name, []);
    return this.macros.get(name)!;
  }

  output(diversion = this.diversion): Cell[] {
    if (diversion < 0) return [];
    if (!this.diversions.has(diversion)) this.diversions.set(diversion, []);
    return this.diversions.get(diversion)!;
  }

  /** Moves diversions to the output: all of them, unless they are named. */
  undivert(numbers = [...this.diversions.keys()].sort((a, b) => a - b)): void {
    for (const number of numbers.filter((other) => other > 0 && other !== this.diversion)) {
      const diverted = this.output(number);
      this.spent.macroText += diverted.length;
      append(this.output(), diverted);
      this.diversions.delete(number);
    }
  }

  spend(characters: number, call: Pick<Call, "name" | "origin">): void {
    this.check("macroText", (this.spent.macroText += characters), call);
  }

  /** Refuses a call that is about to make more characters than the limit allows. */
  afford(characters: number, call: Call): void {
    this.check("macroText", this.spent.macroText + characters, call);
  }

  at({ name, origin }: Pick<Call, "name" | "origin">): Position {
    return { source: this.source, offset: origin, length: this.source.text.startsWith(name, origin) ? name.length : 1 };
  }

  fail(diagnostic: Diagnostic): never {
    throw new InputError(diagnostic);
  }

  private check(limit: Limit, amount: number, call: Pick<Call, "name" | "origin">): void {
    if (exceeds(limit, amount)) this.fail(limitError(limit, this.at(call), RUNAWAY));
  }

  /** Reads one token. Text goes to `into`, and the expansion of a macro back to the input. */
  private step(into: Cell[], depth: number): void {
    const { input } = this;
    if (input.startsWith(INERT)) input.takeWhile(INERT, into);
    else if (input.startsWith(WORD_START)) this.readWord(input.takeWhile(WORD_PART), into, depth);
    else if (input.peek() === "/" && input.peek(1) === "/") this.readComment(into, depth);
    else if (input.peek() === "`") this.readQuoted(into);
    else into.push(input.take());
  }

  /** Macros expand in an annotation. As in any comment, its commas and brackets do not part arguments. */
  private readComment(into: Cell[], depth: number): void {
    const { input } = this;
    if (input.peek(2) === "@") {
      into.push(input.take(), input.take(), input.take());
      input.takeWhile(SPACE, into);
      const word = input.takeWhile(WORD_PART);
      input.unread(word);
      const expands = KEYWORDS.includes(plain(word)) || this.macros.has(plain(word));
      while (expands && input.peek() && input.peek() !== "\n" && input.peek() + input.peek(1) !== "//") {
        if (input.startsWith(INERT)) into.push(input.take());
        else this.step(into, depth);
      }
    }
    input.takeLine(into);
  }

  private readQuoted(into: Cell[]): void {
    const position = this.at({ name: "`", origin: originOf(this.input.take()) });
    if (!this.input.takeQuoted(into))
      this.fail(error("macro-syntax", "this quote is never closed", position, "end it with '"));
  }

  private readWord(word: Cell[], into: Cell[], depth: number): void {
    const { input } = this;
    // A relay channel `c` defines `c!` and `c?`.
    if (input.startsWith(SEND_OR_RECEIVE) && this.macros.has(plain(word) + input.peek())) word.push(input.take());
    const head = { name: plain(word), origin: originOf(word[0]) };
    const macro = this.lookUp(head.name);
    const bracket = input.peek() === "(" && !/[!?]$/.test(head.name);
    if (!macro || (macro.needsArguments && !bracket)) return append(into, word);

    this.check("macroCalls", ++this.spent.macroCalls, head);
    const expansion = macro.expand({ ...head, args: bracket ? this.readArguments(head, depth + 1) : [] }, this) ?? [];
    this.spend(expansion.length, head);
    input.unread(expansion);
  }

  private readArguments(call: Pick<Call, "name" | "origin">, depth: number): Text[] {
    const { input } = this;
    this.check("macroNesting", depth, call);
    const args: Text[] = [];
    while (input.peek() !== ")") {
      input.take();
      input.takeWhile(BLANK);
      const argument: Cell[] = [];
      for (let brackets = 0; brackets > 0 || !input.startsWith(ARGUMENT_END);) {
        const next = input.peek();
        if (!next) this.fail(error("macro-syntax", `the arguments of ${call.name} are never closed`, this.at(call)));
        if (next === "(" || next === ")") brackets += next === "(" ? 1 : -1;
        this.step(argument, depth);
      }
      args.push(argument);
    }
    input.take();
    return args;
  }
}
