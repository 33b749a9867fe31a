// The tables that the build makes, against ANTLR's own simulators.

import { readdirSync, readFileSync } from "node:fs";
import * as antlr from "antlr4ng";
import fc from "fast-check";
import { expect, it } from "vitest";
import { DveLexer } from "../../src/generated/DveLexer.js";
import { LitmusLexer } from "../../src/generated/LitmusLexer.js";
import { LitmusParser } from "../../src/generated/LitmusParser.js";
import { LtlLexer } from "../../src/generated/LtlLexer.js";
import { TextStream } from "../../src/syntax/antlr/text-stream.js";
import { runs } from "../support/seed.js";

const automataOf = (atn: antlr.ATN) => atn.decisionToState.map((state, i) => new antlr.DFA(state, i));

function tokensOf(lexer: antlr.Lexer) {
  const errors: number[] = [];
  lexer.removeErrorListeners();
  lexer.addErrorListener(
    Object.assign(new antlr.BaseErrorListener(), { syntaxError: () => errors.push(lexer.tokenStartCharIndex) }),
  );
  const tokens = lexer.getAllTokens().map((t) => [t.type, t.channel, t.start, t.stop, t.line, t.column].join());
  return { tokens, errors };
}

it.each([DveLexer, LitmusLexer, LtlLexer])("$name finds the tokens that ANTLR finds", (Lexer) => {
  const automata = automataOf(Lexer._ATN);
  const words = Lexer.literalNames.flatMap((word) => word?.slice(1, -1) ?? []);
  const piece = fc.oneof(
    fc.constantFrom(...words),
    fc.constantFrom("/*", "*/", "//", "*", "\\", "\n", "\r", " ", "0x", "é", "\u00a0", "😀"),
    fc.string({ unit: "binary-ascii", maxLength: 2 }),
  );
  const same = fc.property(fc.array(piece, { maxLength: 20, size: "max" }), (pieces) => {
    const [tabled, plain] = [0, 1].map(() => new Lexer(new TextStream(pieces.join(""))));
    plain.interpreter = new antlr.LexerATNSimulator(plain, Lexer._ATN, automata);
    expect(tokensOf(tabled)).toEqual(tokensOf(plain));
  });
  fc.assert(same, runs(400));
});

it("predicts as ANTLR does, on litmus tests with words changed", () => {
  const automata = automataOf(LitmusParser._ATN);
  const bodies = ["fixtures/litmus", "fixtures/litmus-weak"].flatMap((folder) =>
    readdirSync(folder).map((name) => /^\s*\{[^]*/m.exec(readFileSync(`${folder}/${name}`, "utf8"))![0]),
  );
  const treeOf = (text: string, plain: boolean) => {
    const parser = new LitmusParser(new antlr.CommonTokenStream(new LitmusLexer(new TextStream(text))));
    if (plain) parser.interpreter = new antlr.ParserATNSimulator(parser, LitmusParser._ATN, automata);
    parser.interpreter.predictionMode = antlr.PredictionMode.SLL;
    parser.removeErrorListeners();
    return parser.test().toStringTree(parser);
  };
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 3 });
  const same = fc.property(fc.constantFrom(...bodies), changes, (body, copies) => {
    const words = body.match(/\w+|[!-~]/g)!;
    for (const [from, to] of copies) words[to % words.length] = words[from % words.length];
    expect(treeOf(words.join(" "), false)).toBe(treeOf(words.join(" "), true));
  });
  fc.assert(same, runs(100));
});
