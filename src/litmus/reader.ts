// The terms that the initial state, the program and the condition have in common.

import type { Token } from "antlr4ng";
import type { LocationContext, NameContext, ValueContext } from "../generated/LitmusParser.js";
import type { Position } from "../model/source.js";
import type { PositionOf } from "../syntax/antlr/run-parser.js";
import { didYouMean } from "../syntax/suggest.js";
import { type ArchitectureName, type Constant, type Location, refuse } from "./test.js";

export interface RegisterFile {
  /** Of the widest forms, in the order in which herd7 lists them. */
  readonly names: readonly string[];
  /** The initial state and the condition may name these too, but no instruction changes them. */
  readonly passive?: readonly string[];
  find(spelling: string): { readonly name: string; readonly bits: number } | undefined;
}

export interface Reader {
  readonly architecture: ArchitectureName;
  readonly registers: RegisterFile;
  readonly threads: number;
  /** The symbolic registers that the initial state sets. */
  readonly symbolic: Set<string>;
  readonly at: PositionOf;
}

/** Where a thread's labels lead. */
export interface Labels {
  readonly targets: ReadonlyMap<string, number>;
  readonly end: number;
}

/** Far more than any 64-bit number needs, and few enough to convert at once. */
const MOST_DIGITS = 100;

export function integerOf(text: string, position: Position): bigint {
  if (text.length > MOST_DIGITS) refuse("too-wide", "this number is too wide", position);
  return text[0] === "-" ? -BigInt(text.slice(1)) : BigInt(text);
}

export function readNumber({ at }: Reader, token: Token): Constant & { kind: "number" } {
  const position = at(token);
  return { kind: "number", value: integerOf(token.text!, position), position };
}

export function readValue(reader: Reader, tree: ValueContext): Constant {
  const name = tree.name();
  return name ? { kind: "address", name: nameOf(name), position: reader.at(tree) } : readNumber(reader, tree.start!);
}

export function targetOf({ targets }: Labels, label: string, position: Position): number {
  return (
    targets.get(label) ??
    refuse("no-label", `this thread has no label ${label}`, position, didYouMean(label, targets.keys()))
  );
}

export function nameOf(name: NameContext): string {
  return name.start!.text!;
}

export function readLocation(reader: Reader, tree: LocationContext): Location {
  const position = reader.at(tree);
  const spelling = nameOf(tree.name());
  if (!tree._thread) {
    if (tree.PERCENT()) refuse("no-thread", `say whose register %${spelling} is, as in 0:%${spelling}`, position);
    const element = tree._element ? Number(readNumber(reader, tree._element).value) : undefined;
    return { kind: "cell", name: spelling, element, position };
  }
  const thread = Number(/^P?(\d+)$/.exec(tree._thread.text!)?.[1]);
  if (!(thread < reader.threads)) {
    refuse("no-such-thread", `there is no thread ${tree._thread.text}`, reader.at(tree._thread));
  }
  return { kind: "register", thread, name: registerName(reader, tree), position };
}

function registerName(reader: Reader, tree: LocationContext): string {
  const spelling = nameOf(tree.name());
  const { find, passive } = reader.registers;
  const register = find(spelling);
  if (register && register.bits >= 32) return register.name;
  if (passive?.includes(spelling.toLowerCase())) return spelling.toLowerCase();
  if (register) refuse("mixed-size", `name the whole register, ${register.name}`, reader.at(tree.name()));
  if (tree.PERCENT()) return `%${spelling}`;
  return unknownRegister(reader, spelling, reader.at(tree.name()));
}

export function unknownRegister({ architecture, registers }: Reader, spelling: string, position: Position): never {
  const hint = didYouMean(spelling, registers.names);
  refuse("unknown-register", `the register ${spelling} is not supported in ${architecture} tests`, position, hint);
}
