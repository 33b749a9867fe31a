import { Token } from "antlr4ng";
import { DveLexer } from "../../generated/DveLexer.js";
import { DveParser, type ExpressionContext, type FileContext } from "../../generated/DveParser.js";
import type { Source } from "../../model/source.js";
import { type Grammar, type Parsed, runParser } from "../antlr/run-parser.js";
import type { Mismatch, Wording } from "../antlr/syntax-errors.js";
import { BINARY_SPELLINGS, UNARY_SPELLINGS } from "../operators.js";
import { habitHint } from "./habits.js";

/** Keeps no tree below an expression, as `readTerm` needs none. In a large model, those trees would take gigabytes. */
class SkimmingParser extends DveParser {
  override expression(): ExpressionContext {
    if (!this.buildParseTrees) return super.expression();
    this.buildParseTrees = false;
    try {
      const expression = super.expression();
      this.context!.addChild(expression);
      return expression;
    } finally {
      this.buildParseTrees = true;
    }
  }
}

export const DVE: Grammar<DveParser> = {
  Lexer: DveLexer,
  Parser: SkimmingParser,
  phrases: {
    "an expression": ["NAME", "NUMBER", "true", "false", "(", ...UNARY_SPELLINGS.keys()],
    "an operator": [...BINARY_SPELLINGS.keys()],
    "a name": ["NAME"],
  },
  implied: { "an operator": [".", "->", "["] },
  explain,
  retype,
};

/** Plain DVE never has two names in a row, so no model loses `clock` or `invariant` as a name. */
function retype(tokens: readonly Token[]): void {
  let next = Token.EOF;
  for (let i = tokens.length - 1; i >= 0; i--) {
    const token = tokens[i];
    if (token.channel !== Token.DEFAULT_CHANNEL) continue;
    const contextual = token.type === DveLexer.CLOCK || token.type === DveLexer.INVARIANT;
    if (contextual && next !== DveLexer.NAME) token.type = DveLexer.NAME;
    next = token.type;
  }
}

export function parseFile(source: Source): Parsed<FileContext> {
  return runParser(DVE, (parser) => parser.file(), source);
}

const NON_BUCHI = ["genbuchi", "muller", "rabin", "streett"];
const DECLARATIONS = ["byte", "int", "const", "channel"];
const CLAUSES = ["guard", "sync", "effect"];

function explain(mismatch: Mismatch): ReturnType<NonNullable<Wording["explain"]>> {
  const { found, previous, expected } = mismatch;
  const habit = habitHint(mismatch);
  if (habit) return { hint: habit };
  const expects = (token: string): boolean => expected.includes(token);
  if (found.startsWith("/*"))
    return { code: "open-comment", message: "this comment is never closed", hint: "end it with */" };
  if (found === "=>" && expects("->") && !expects("+")) {
    return { code: "unsupported", message: "probabilistic transitions are not supported" };
  }
  if (previous === "accept" && NON_BUCHI.includes(found)) {
    const hint = "list the accepting states of a Büchi automaton: accept a, b;";
    return { code: "unsupported", message: `${found} acceptance is not supported`, hint };
  }
  if (found === "++" || found === "--") return { hint: `DVE has no ${found}: write x = x ${found[0]} 1` };
  if (found === "=" && expects("==")) return { hint: "to compare, write ==" };
  if (found === "->" && expects("imply")) return { hint: "in DVE, implication is written imply" };
  if (found === "==" && expects("=")) return { hint: "to assign, write =" };
  if (DECLARATIONS.includes(found) && expects("system")) return { hint: "globals stand before the first process" };
  if (DECLARATIONS.includes(found) && expects("init")) return { hint: "variables stand before the list of states" };
  if (found === "clock") return { hint: "a clock belongs to one process, and stands before its list of states" };
  if (found === "invariant") return { hint: "invariants stand in a process, between its states and its transitions" };
  if (CLAUSES.includes(found) && expects("}")) return { hint: "the order is guard, sync, effect, each at most once" };
  if (found === "" && expects("system")) return { hint: "a model ends with: system async;" };
  if (found === "bool" && expects("byte")) return { hint: "DVE has no bool: use byte" };
  if (previous === "}" && expects(",")) {
    return { hint: "a comma stands between transitions, and a semicolon after the last" };
  }
  if (previous === "," && (found === ";" || found === "}")) return { hint: "remove the comma before it" };
  if (expected.length === 1 && expects("NAME") && /^[a-z]/.test(found))
    return { hint: `'${found}' is a reserved word` };
  return undefined;
}
