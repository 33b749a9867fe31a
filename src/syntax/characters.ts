import { type Diagnostic, error } from "../model/diagnostic.js";
import type { Position } from "../model/source.js";

/** What text pasted from a paper or a word processor holds, and what to type for it. */
const TYPOGRAPHIC: readonly (readonly [characters: string, what: string, plain: string])[] = [
  ["‘’‚′´", "quote", "'"],
  ["“”„″«»", "quote", '"'],
  ["→⟶➔➝⇒⟹", "arrow", "->"],
  ["↔⇔⟷⟺", "arrow", "<->"],
  ["←⟵≔", "assignment sign", "="],
  ["‐‑‒–—−", "dash", "-"],
  ["≤⩽", "sign", "<="],
  ["≥⩾", "sign", ">="],
  ["≠", "sign", "!="],
  ["∧", "sign", "&&"],
  ["∨", "sign", "||"],
  ["¬", "sign", "!"],
  ["×∗·", "sign", "*"],
  ["□◻☐", "sign", "[]"],
  ["◇◊♢⋄", "sign", "<>"],
  ["ﬀ", "ligature", "ff"],
  ["ﬁ", "ligature", "fi"],
  ["ﬂ", "ligature", "fl"],
];

const PREPROCESSOR = new Map<string | undefined, string>([
  ["define", "there is no preprocessor: write const byte N = 3; or, in an .mdve file, define(NAME, text)"],
  ["include", "there is no preprocessor, and a model is one file: paste the other in"],
]);

/** The error for a character that no token can start with, in any of the input languages. */
export function strayCharacter({ source, offset }: Pick<Position, "source" | "offset">): Diagnostic {
  const code = source.text.codePointAt(offset) ?? 0;
  const character = String.fromCodePoint(code);
  const position = { source, offset, length: character.length };
  const typographic = TYPOGRAPHIC.find(([characters]) => characters.includes(character));
  if (typographic) {
    const [, what, plain] = typographic;
    const message = `'${character}' is a typographic ${what}, as in text pasted from a paper`;
    return error("typographic-character", message, position, `type ${plain} in its place`);
  }
  const directive = /^# *(\w+)/.exec(source.text.slice(offset, offset + 20))?.[1];
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /[!-~]/.test(character)
    ? `'${character}'`
    : /[\p{C}\p{Z}]/u.test(character)
      ? number
      : `'${character}' (${number})`;
  return error("stray-character", `the character ${shown} has no meaning here`, position, PREPROCESSOR.get(directive));
}
