import { type ParserRuleContext, type ParseTree, TerminalNode, Token } from "antlr4ng";
import { DveParser, type FileContext } from "../generated/DveParser.js";
import type { Source } from "../model/source.js";
import type { Parsed } from "./antlr/run-parser.js";
import { parseFile } from "./dve/grammar.js";
import { readTerm, type Term } from "./dve/terms.js";
import { fillGaps, openingDoc, tokenDoc } from "./format/gaps.js";
import { expectFormat } from "./formats.js";
import { block, braced, type Doc, edge, listing, paragraphs, render, section, sequence } from "./layout.js";
import { chain, concat } from "./phrases.js";
import { PRECEDENCE } from "./operators.js";

/** Lays DVE out afresh. Only blanks change: every token and comment stays, in its order. Throws an `InputError`. */
export function formatSource(source: Source): string {
  return render(formatDoc(source));
}

export function formatDoc(source: Source): Doc {
  const parsed = expectFormat(source, "dve", () => parseFile(source));
  return [
    openingDoc(parsed.tokens.getTokens(), source.text),
    fillGaps(new Formatter(parsed, source.text).node(parsed.tree)),
  ];
}

const SEPARATORS = [",", ";", ":"];

class Formatter {
  private readonly tokens: readonly Token[];

  constructor(
    private readonly parsed: Parsed<FileContext>,
    private readonly text: string,
  ) {
    this.tokens = parsed.tokens.getTokens();
  }

  node(node: ParseTree): Doc {
    if (node instanceof TerminalNode) return this.token(node.symbol);
    const context = node as ParserRuleContext;
    const rule = DveParser.ruleNames[context.ruleIndex];
    if (rule === "expression" || rule === "reference") return this.term(readTerm(this.parsed, context));
    const parts = this.parts(context);
    const [first, ...rest] = parts;
    const [inner, last] = [rest.slice(0, -1), parts.at(-1)!];
    const upTo = (token: string): number => context.children.findIndex((child) => spelling(child) === token) + 1;
    switch (rule) {
      case "file":
        return paragraphs([parts.slice(0, -1)]);
      case "variables":
      case "channels":
      case "clocks":
      case "states":
      case "mark":
        return listing(first, rest);
      case "declarator":
      case "channel":
        return upTo("=") ? spaced([parts.slice(0, -2), ...parts.slice(-2)]) : parts;
      case "size":
        return parts;
      case "values":
      case "types":
        return rest.length > 0 ? braced(first, inner, last) : first;
      case "process":
        return block(spaced(parts.slice(0, upTo("{"))), parts.slice(upTo("{"), -1), last);
      case "transitions":
        return section(first, rest);
      case "transition":
        return edge(spaced(parts.slice(0, upTo("{"))), parts.slice(upTo("{"), -1), last);
      case "assertions":
      case "invariants":
      case "effect":
        return sequence(first, rest);
      case "sync":
        return [first, " ", rest];
      default:
        return spaced(parts);
    }
  }

  /** The children, with each separator joined to the one before it. */
  private parts({ children }: ParserRuleContext): Doc[] {
    const parts: Doc[] = [];
    for (const child of children) {
      const doc = this.node(child);
      parts.push(SEPARATORS.includes(spelling(child)) ? [parts.pop()!, doc] : doc);
    }
    return parts;
  }

  private term(term: Term): Doc {
    switch (term.kind) {
      case "literal":
      case "state":
        return this.run(term.start, term.stop);
      case "variable":
      case "brackets": {
        const inner = term.kind === "variable" ? term.index : term.inner;
        if (!inner) return this.run(term.start, term.stop);
        return concat(
          this.run(term.start, this.tokens[inner.start.tokenIndex - 1]),
          this.term(inner),
          this.token(term.stop),
        );
      }
      case "unary": {
        const apart = term.start.text === "not" || (term.start.text === "-" && term.operand.start.text === "-");
        return concat(this.token(term.start), apart ? " " : "", this.term(term.operand));
      }
      case "binary": {
        const links: Doc[] = [];
        let left: Term = term;
        for (; left.kind === "binary" && PRECEDENCE[left.operator] === PRECEDENCE[term.operator]; left = left.left) {
          links.push(concat(this.token(left.token), " ", this.term(left.right)));
        }
        return chain([this.term(left), ...links.reverse()], term.operator);
      }
    }
  }

  /** Tokens with no blanks between them. */
  private run(first: Token, last: Token): Doc {
    const tokens = this.tokens.slice(first.tokenIndex, last.tokenIndex + 1);
    return concat(
      ...tokens.filter(({ channel }) => channel === Token.DEFAULT_CHANNEL).map((token) => this.token(token)),
    );
  }

  private token(token: Token): Doc {
    return token.type === Token.EOF ? "" : tokenDoc(token, this.tokens, this.text);
  }
}

/** The text of a token, and "" for a rule. */
function spelling(node: ParseTree): string {
  return node instanceof TerminalNode ? node.getText() : "";
}

function spaced(parts: readonly Doc[]): Doc {
  return parts.flatMap((part, i) => (i > 0 ? [" ", part] : [part]));
}
