// What stands between two tokens: comments and blank lines. A comment never moves past a token, and is attached
// in the same way when the result is read again. So formatting keeps every comment, and is idempotent.
import { Token } from "antlr4ng";
import { builders } from "prettier/doc";
import { isAnnotation } from "../annotation.js";
import type { Doc } from "../layout.js";

const { hardline, indent, join, label, lineSuffix, literalline } = builders;

interface Comment {
  readonly text: string;
  readonly blankBefore: boolean;
}

interface Gap {
  /** On the line of the token before the gap. */
  readonly trailing: readonly string[];
  /** Each on lines of its own. */
  readonly standing: readonly Comment[];
  /** Whether a blank line stands before the next token. */
  readonly blank: boolean;
  readonly next: Token;
}

/** The text of a token, labelled with the gap after it if that holds anything to keep. */
export function tokenDoc(token: Token, tokens: readonly Token[], text: string): Doc {
  const before = tokens[token.tokenIndex - 1];
  const spelt = before && leads(before, tokens) ? `${before.text} ${token.text}` : token.text!;
  const commented = tokens[token.tokenIndex + 1].channel !== Token.DEFAULT_CHANNEL;
  const endsItem = ";,}".includes(token.text!);
  return commented || endsItem ? label(readGap(token, tokens, text), spelt) : spelt;
}

/** A `ghost` annotation belongs to the declaration that follows on its line, and stays on one line with it. */
function leads({ text, line, tokenIndex }: Token, tokens: readonly Token[]): boolean {
  const next = tokens[tokenIndex + 1];
  return (
    /^\/\*@ *ghost *\*\/$/.test(text!) &&
    next.line === line &&
    next.channel === Token.DEFAULT_CHANNEL &&
    /^\w/.test(next.text!)
  );
}

/** The comments before the first token. */
export function openingDoc(tokens: readonly Token[], text: string): Doc {
  const gap = readGap(undefined, tokens, text);
  if (gap.standing.length === 0) return "";
  return [
    gap.standing.map((comment, i) => [i > 0 ? newline(comment.blankBefore) : "", commentDoc(comment.text)]),
    newline(gap.blank),
  ];
}

function readGap(previous: Token | undefined, tokens: readonly Token[], text: string): Gap {
  const trailing: string[] = [];
  const standing: Comment[] = [];
  let [index, end] = previous ? [previous.tokenIndex + 1, previous.stop + 1] : [0, 0];
  for (; ; index++) {
    const token = tokens[index];
    const newlines = text.slice(end, token.start).split(LINE_END).length - 1;
    end = token.stop + 1;
    if (token.channel === Token.DEFAULT_CHANNEL || leads(token, tokens)) {
      const gap = { trailing, standing, blank: newlines > 1 && token.type !== Token.EOF, next: token };
      return previous && PARAGRAPH_STARTS.includes(token.text!) ? setApart(gap) : gap;
    }
    if (previous && newlines === 0 && standing.length === 0) trailing.push(token.text!);
    else standing.push({ text: token.text!, blankBefore: newlines > 1 });
  }
}

const LINE_END = /\r\n?|\n/;
const PARAGRAPH_STARTS = ["process", "system"];

/** Makes sure of a blank line, above the comments that introduce the next token. */
function setApart(gap: Gap): Gap {
  const [first, ...rest] = gap.standing;
  if (gap.blank || gap.standing.some(({ blankBefore }) => blankBefore)) return gap;
  return first ? { ...gap, standing: [{ ...first, blankBefore: true }, ...rest] } : { ...gap, blank: true };
}

function newline(blank: boolean): Doc {
  return blank ? [hardline, hardline] : hardline;
}

function commentDoc(text: string): Doc {
  return join(
    literalline,
    text.split(LINE_END).map((line) => line.trimEnd()),
  );
}

function trailingDoc(text: string): Doc {
  return text.startsWith("//") ? lineSuffix([" ", commentDoc(text)]) : [" ", commentDoc(text)];
}

function needsNewline({ trailing, standing }: Gap): boolean {
  return standing.length > 0 || trailing.some((text) => text.startsWith("//"));
}

/** A gap from its first line end on. Comments before a closing brace belong to what it closes. */
function restOfGap({ standing, blank, next }: Gap): Doc {
  const comments = standing.map(({ text, blankBefore }) => [newline(blankBefore), commentDoc(text)]);
  return next.text === "}" ? [indent(comments), hardline] : [comments, newline(blank)];
}

/** Writes out the gaps that `tokenDoc` has labelled, each at the first line break that the layout allows in it. */
export function fillGaps(layout: Doc): Doc {
  let open: Gap | undefined;
  const close = (force: boolean): Doc | undefined => {
    const gap = open;
    open = undefined;
    return gap && (force || needsNewline(gap)) ? restOfGap(gap) : undefined;
  };
  const visit = (doc: Doc): Doc => {
    if (typeof doc === "string") {
      if (!open || doc.trim() === "") return doc;
      const annotated = doc === "}" && open.trailing.some(isAnnotation);
      const rest = close(false);
      return rest ? [indent(rest), doc.trimStart()] : annotated ? " }" : doc;
    }
    if (Array.isArray(doc)) return doc.map(visit);
    switch (doc.type) {
      case "label": {
        const token = visit(doc.contents);
        open = doc.label as Gap;
        return [token, open.trailing.map(trailingDoc)];
      }
      case "line":
        return close(doc.hard === true) ?? doc;
      case "fill":
        return { ...doc, parts: doc.parts.map(visit) };
      case "group":
      case "indent":
        return { ...doc, contents: visit(doc.contents) };
      default:
        return doc;
    }
  };
  return visit(layout);
}
