import { extname } from "node:path";
import { type Diagnostic, error, InputError } from "../model/diagnostic.js";
import type { Source } from "../model/source.js";

/** The kinds of file that get mixed up, each with a sign that gives it away. The first that fits counts. */
const FORMATS = {
  mdve: {
    noun: "a parametrised model",
    sign: /^[ \t]{0,80}(?:define|default|forloop)\(/m,
    advice: "macros are expanded only in a file whose name ends in .mdve, and such a file cannot be formatted",
  },
  dve: { noun: "a DVE model", sign: /\bsystem\s+a?sync\b|^[ \t]{0,80}process\s+\w+\s*\{/m, advice: undefined },
  promela: {
    noun: "Promela",
    sign: /\bproctype\s+\w+\s*\(|^[ \t]{0,80}(?:init|never)\s*\{/m,
    advice: "fencepost writes Promela but does not read it",
  },
  litmus: {
    noun: "a litmus test",
    sign: /^\s*(?:X86|X86_64|AArch64|ARM|PPC|RISCV|MIPS)[ \t]+\S/,
    advice: "run it with: fencepost litmus FILE",
  },
  ltl: { noun: "a file of LTL properties", sign: /^[ \t]{0,80}#property\b/m, advice: "give it with --ltl-file" },
  placement: {
    noun: "a placement",
    sign: /^[ \t]{0,80}(?:atomic[ \t]+[\w*]+|s?fence)[ \t]+\w+:/m,
    advice: "give it with --placement",
  },
  c: {
    noun: "C",
    sign: /^[ \t]{0,80}(?:#[ \t]*include[ \t]*<|(?:static |inline ){0,2}(?:void|int|bool)[ \t*]+\w+[ \t]*\([^()]{0,200}\)\s*\{)/m,
    advice:
      "fencepost reads models, not programs: make each thread a process, and each access a step (docs/modelling.md)",
  },
};

export type Format = keyof typeof FORMATS;

/** The header decides only where there is no extension, as on standard input. */
export function isLitmus({ name, text }: Source): boolean {
  const extension = extname(name).toLowerCase();
  return extension === ".litmus" || (extension === "" && FORMATS.litmus.sign.test(text));
}

/** Runs a parser. If that fails because the file is empty or of another kind, the error says so instead. */
export function expectFormat<T>(source: Source, expected: Format, parse: () => T): T {
  try {
    return parse();
  } catch (thrown) {
    const mistake = thrown instanceof InputError && mistakenFile(source, expected);
    throw mistake ? new InputError(mistake) : thrown;
  }
}

function mistakenFile(source: Source, expected: Format): Diagnostic | undefined {
  const wanted = FORMATS[expected].noun;
  const code = source.text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (comment) => " ".repeat(comment.length));
  if (code.trim() === "") {
    const state = source.text.trim() === "" ? "is empty" : "holds only comments";
    return error("empty-file", `the file ${state}, where ${wanted} was expected`, { source, offset: 0, length: 0 });
  }
  for (const [format, { noun, sign, advice }] of Object.entries(FORMATS)) {
    const match = sign.exec(code);
    if (!match) continue;
    if (format === expected || (format === "dve" && expected === "mdve")) return undefined;
    const length = match[0].trimStart().length;
    const position = { source, offset: match.index + match[0].length - length, length };
    return error("wrong-format", `this looks like ${noun}, where ${wanted} was expected`, position, advice);
  }
  return undefined;
}
