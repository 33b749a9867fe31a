// Takes the operands of an instruction from left to right, for architectures whose forms are regular enough for that.

import type { InstructionContext } from "../generated/LitmusParser.js";
import { type Position, textAt } from "../model/source.js";
import { didYouMean } from "../syntax/suggest.js";
import type { Ordering } from "./paths/access.js";
import type { Path } from "./paths/path.js";
import { integerOf, type Labels, type Reader, targetOf, unknownRegister } from "./reader.js";
import { refuse, type Statement, type Unplaced } from "./test.js";

/** An instruction that has been read. */
export interface Decoded {
  run(path: Path, toNext: boolean): void;
  readonly ordering?: Ordering;
  readonly stripped?: Statement["stripped"];
  /** How herd7 prints it, if not as it was read. `false` if herd7 lacks it, or may print it in some other way. */
  readonly herd?: string | false;
}

export type Instruction = Statement & Pick<Decoded, "run">;

/** The mnemonics that match, and how to read their operands. */
export type Form<Own extends Operands> = readonly [RegExp, (operands: Own, ...parts: string[]) => Decoded];

export class Operands {
  readonly mnemonic: string;
  /** Those that have been taken, as herd7 prints them. */
  readonly spelt: string[] = [];
  /** Is cleared by an operand of which that is not certain. */
  printable = true;
  protected position: Position;
  private readonly waiting: Position[];
  private readonly whole: Position;
  private jump: Pick<Statement, "target" | "label"> = {};

  constructor(
    private readonly reader: Reader,
    private readonly tree: InstructionContext,
    private readonly labels: Labels,
  ) {
    this.mnemonic = tree._mnemonic!.text!;
    this.waiting = tree.operand().map(reader.at);
    this.position = this.whole = reader.at(tree);
  }

  /** `mnemonic` is in the case of the forms. `others` names the kinds of instruction that are known and refused. */
  decode(
    mnemonic: string,
    forms: readonly Form<this>[],
    others: readonly (readonly [RegExp, code: string, what: string])[],
  ): Unplaced<Instruction> {
    const { whole: position, spelt, tree } = this;
    const form = forms.find(([pattern]) => pattern.test(mnemonic));
    if (!form || tree.LOCK()) {
      const [, code = "unknown-instruction", what = "the instruction"] = others.find(([p]) => p.test(mnemonic)) ?? [];
      const name = tree.start!;
      const plain = forms.flatMap(([{ source }]) => source.match(/\w{2,}/g) ?? []);
      const hint = code === "unknown-instruction" ? didYouMean(mnemonic, plain) : undefined;
      refuse(code, `${what} ${name.text} is not supported`, this.reader.at(name), hint);
    }
    const decoded = form[1](this, ...form[0].exec(mnemonic)!.slice(1));
    if (this.waiting.length > 0) refuse("bad-operands", `${this.mnemonic} has too many operands`, this.waiting[0]);
    const { run, stripped, ordering = {}, herd = `${mnemonic} ${spelt.join(",")}`.trimEnd() } = decoded;
    const { target, label } = this.jump;
    return { run, stripped, ordering, target, label, position, spelling: (this.printable && herd) || undefined };
  }

  /** The next operand, without blanks. */
  peek(): string | undefined {
    return this.waiting[0] && textAt(this.waiting[0]).replace(/\s+/g, "");
  }

  take(what: string, pattern = /.*/): string[] {
    const text = this.peek();
    this.position = this.waiting.shift() ?? this.whole;
    return (text !== undefined && pattern.exec(text)) || this.expected(what);
  }

  expected(what: string): never {
    this.refuse("bad-operands", `${this.mnemonic} needs ${what} here`);
  }

  /** Points at the operand that was taken last. */
  refuse(code: string, message: string): never {
    refuse(code, message, this.position);
  }

  label(): void {
    const [label] = this.take("a label");
    this.jump = { label, target: targetOf(this.labels, label, this.position) };
    this.spelt.push("");
  }

  /** The instruction jumps to the end of the thread. */
  returns(): void {
    this.jump = { target: this.labels.end };
  }

  protected registerNamed(spelling: string): { name: string; bits?: number } {
    const { registers, symbolic } = this.reader;
    if (symbolic.has(spelling)) return { name: spelling };
    if (!/^%?[a-z]\w*$/i.test(spelling)) this.expected("a register");
    return registers.find(spelling) ?? unknownRegister(this.reader, spelling, this.position);
  }

  protected number(text: string): bigint {
    const value = integerOf(text, this.position);
    if (BigInt.asIntN(62, value) !== value || /x/i.test(text)) this.printable = false;
    return value;
  }
}
