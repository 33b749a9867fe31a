// The formulas of LTSmin and Spot, rewritten in our own words.

import type { Model, Process } from "../../model/model.js";

const NAME = String.raw`[A-Za-z_][\w$#]*`;
const STATE_TEST = new RegExp(String.raw`(${NAME})\s*([=!]=)\s*(?:"(${NAME})"|(${NAME}))`, "g");
const MEMBER = new RegExp(String.raw`(${NAME})\\?\.(${NAME})`, "g");
const OPERATORS: Readonly<Record<string, string>> = {
  "&": "&&",
  "|": "||",
  "/\\": "&&",
  "\\/": "||",
  "=>": "->",
  "<=>": "<->",
};

/** Whether the text has what only those tools write. */
export function isForeign(text: string): boolean {
  return /["\\]|=>/.test(text.replace(/\/\*[^]*?\*\/|\/\/.*/g, ""));
}

/** With `logical`, a single `&` or `|` outside quotes is a connective, as it is in Spot. */
export function naturalise(text: string, { processes }: Model, logical: boolean): string {
  const named = (name: string): Process | undefined => processes.find((process) => process.name === name);
  const stateTest = (whole: string, process: string, operator: string, quoted?: string, bare?: string): string =>
    named(process) ? `(${operator === "!=" ? "!" : ""}${process}.${quoted ?? bare})`.padEnd(whole.length) : whole;
  const member = (whole: string, process: string, name: string): string =>
    named(process)?.variables.some((local) => local.name === name) ? `${process}->${name}` : whole.replace("\\", "");
  return text
    .replace(STATE_TEST, stateTest)
    .replace(MEMBER, member)
    .replace(/\\(?=[[\]])/g, "")
    .replace(/"([^"\n]*)"|&&|\|\||<?=>|\/\\|\\\/|[&|]/g, (whole, atom?: string) => {
      if (atom !== undefined) return `(${atom})`;
      return whole.length > 1 || logical ? (OPERATORS[whole] ?? whole) : whole;
    });
}

/** Spot quotes whole atoms, and LTSmin only the names of states. */
export function quotesAtoms(text: string): boolean {
  return text.replace(STATE_TEST, "").includes('"');
}
