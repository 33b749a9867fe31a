// The terms that the initial state, the program and the condition have in common.

import type { Token } from "antlr4ng";
import type { LocationContext, NameContext } from "../generated/LitmusParser.js";
import type { PositionOf } from "../syntax/antlr/run-parser.js";
import { didYouMean } from "../syntax/suggest.js";
import { findRegister, GENERAL_REGISTERS, PASSIVE_REGISTERS } from "./x86/registers.js";
import { type Architecture, type Constant, type Location, refuse } from "./test.js";

export interface Reader {
  readonly architecture: Architecture;
  readonly threads: number;
  /** The symbolic registers that the initial state sets. */
  readonly symbolic: Set<string>;
  readonly at: PositionOf;
}

/** Far more than any 64-bit number needs, and few enough to convert at once. */
const MOST_DIGITS = 100;

export function readNumber({ at }: Reader, token: Token): Constant & { kind: "number" } {
  const text = token.text!;
  const position = at(token);
  if (text.length > MOST_DIGITS) refuse("too-wide", "this number is too wide", position);
  return { kind: "number", value: text[0] === "-" ? -BigInt(text.slice(1)) : BigInt(text), position };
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
  const register = findRegister(reader.architecture, spelling);
  if (register && register.bits >= 32) return register.name;
  if (reader.architecture === "X86_64" && PASSIVE_REGISTERS.includes(spelling.toLowerCase())) {
    return spelling.toLowerCase();
  }
  if (register) refuse("mixed-size", `name the whole register, ${register.name}`, reader.at(tree.name()));
  if (tree.PERCENT()) return `%${spelling}`;
  return unknownRegister(reader, tree.name().start!);
}

export function unknownRegister({ architecture, at }: Reader, token: Token): never {
  const hint = didYouMean(token.text!, GENERAL_REGISTERS[architecture]);
  refuse("unknown-register", `the register ${token.text} is not supported in ${architecture} tests`, at(token), hint);
}
