// The TextMate grammar, in the tokenizer of VS Code.

import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { CharStream } from "antlr4ng";
import { expect, it } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { DveLexer } from "../../src/generated/DveLexer.js";
import { isAnnotation, KEYWORDS } from "../../src/syntax/annotation.js";

const { resolve } = createRequire(import.meta.url);
const path = resolve("fencepost/dve.tmLanguage.json");
await oniguruma.loadWASM(readFileSync(resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = (await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(readFileSync(path, "utf8"), path),
}).loadGrammar("source.dve"))!;

/** For each character, from the outermost. */
function scopesOf(text: string): string[][] {
  let stack = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return Array.from({ length: line.length + 1 }, (_, i) => tokens.findLast((t) => t.startIndex <= i)!.scopes);
  });
}

/** The innermost scope of the character after the ‸. */
const scopeAt = (marked: string) => scopesOf(marked.replace("‸", ""))[marked.indexOf("‸")].at(-1);

it.each([
  ["process ‸P_0 {", "entity.name.type.process"],
  ["‸clock x, y;", "storage.type.clock"],
  ["byte ‸clock;", "variable.other"],
  ["guard ‸clock and x;", "variable.other"],
  ["‸invariant req: x <= 2;", "keyword.declaration"],
  ["effect ‸invariant = 1;", "variable.other"],
  ["byte ‸state$1;", "variable.other"],
  ["byte x‸1;", "variable.other"],
  ["a ‸-> b {", "keyword.operator.arrow"],
  ["// ‸fence", "comment.line.double-slash"],
  ["/* a\n ‸guard */", "comment.block"],
  ["/*@ fence */ ‸guard x;", "keyword.control"],
  ["/*@ atomic * @*/ ‸guard x;", "keyword.control"],
  ["/*@ atomic **/ ‸guard x;", "keyword.control"],
  ["/*@ fence // why */ ‸guard x;", "keyword.control"],
  ["//@ deadlock; ‸fair", "keyword.other.annotation"],
  ["//@ deadlock // ‸fair", "comment.line.double-slash"],
  ["/*@ invariant x < 2\n  ‸deadlock */", "keyword.other.annotation"],
  ["//@ invariant P.‸end", "variable.other"],
  ["//@ memory ‸tso", "constant.language.memory"],
  ["//@ ltl G (P.wait -> ‸F P.CS)", "keyword.operator.temporal"],
  ["//@ ctl ‸AG EF A.s", "keyword.operator.temporal"],
  ["//@ ctl AG EF ‸A.s", "variable.other"],
  ["//@ fair\n‸byte x;", "storage.type"],
])("%j is %s", (marked, scope) => expect(scopeAt(marked)).toBe(`${scope}.dve`));

it("knows every word of the parser and of annotations", () => {
  const words = DveLexer.literalNames.flatMap((name) => /^'([a-z]+)'$/.exec(name ?? "")?.[1] ?? []);
  for (const word of words) expect(scopeAt(`‸${word} x`), word).toMatch(/^(keyword|storage|constant)\./);
  for (const word of KEYWORDS) expect(scopeAt(`//@ ‸${word}`), word).toBe("keyword.other.annotation.dve");
});

it("sees comments and annotations where the lexer does, in every fixture", () => {
  for (const name of readdirSync("fixtures").filter((name) => name.endsWith(".dve"))) {
    const text = readFileSync(`fixtures/${name}`, "utf8");
    const scopes = scopesOf(text);
    const tokens = new DveLexer(CharStream.fromString(text)).getAllTokens();
    const seen = tokens.map(({ start }) => /^(comment|meta\.annotation)/.exec(scopes[start][1] ?? "")?.[0]);
    const kinds = tokens.map(({ type, text }) =>
      type !== DveLexer.COMMENT ? undefined : isAnnotation(text!) ? "meta.annotation" : "comment",
    );
    expect(seen, name).toEqual(kinds);
  }
});
