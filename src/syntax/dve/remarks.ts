// Takes the annotation comments apart. annotations.ts gives them their meaning.

import { CommonToken, Token } from "antlr4ng";
import { warning } from "../../model/diagnostic.js";
import { isAnnotation, isNearMiss, KEYWORDS } from "../annotation.js";
import { didYouMean } from "../suggest.js";
import type { Scope } from "./scope.js";

/** One annotation. Its tokens are stretches of the comment, and have that comment's `tokenIndex`. */
export interface Remark {
  readonly keyword: Token;
  /** All that follows the keyword. */
  readonly argument: Token;
  /** The same word by word, without commas. */
  readonly words: readonly Token[];
}

/** One ends at a semicolon, or with its line if the next line starts with a keyword. */
const REMARK = new RegExp(String.raw`(\w+|[^\s;])((?:(?!\n\s*(?:${KEYWORDS.join("|")})\b)[^;])*)`, "g");

/** In source order. One with an unknown keyword only gets a warning. */
export function remarksOf({ tokens, at, warn }: Scope): Remark[] {
  const comments = tokens.getTokens().filter(({ channel }) => channel !== Token.DEFAULT_CHANNEL);
  for (const comment of comments.filter(({ text }) => isNearMiss(text!))) {
    const hint = "an annotation starts with //@ or /*@, with nothing before the @";
    warn(warning("unknown-annotation", "this is an ordinary comment, and is ignored", at(comment), hint));
  }
  const remarks = comments.filter(({ text }) => isAnnotation(text!)).flatMap(remarksIn);
  return remarks.filter(({ keyword }) => {
    if (KEYWORDS.includes(keyword.text!)) return true;
    const message = `'${keyword.text}' is no annotation, and is ignored`;
    warn(warning("unknown-annotation", message, at(keyword), didYouMean(keyword.text!, KEYWORDS)));
    return false;
  });
}

function remarksIn(comment: Token): Remark[] {
  const blank = (text: string): string => " ".repeat(text.length);
  const delimiters = comment.text!.startsWith("/*") ? /^...|@?\*\/$|\/\/.*/g : /^...|\/\/.*/g;
  const body = comment.text!.replace(delimiters, blank);
  const stretch = (start: number, text: string): Token => {
    const from = comment.start + start;
    return Object.assign(CommonToken.fromToken(comment), { start: from, stop: from + text.length - 1, text });
  };
  return Array.from(body.matchAll(REMARK), ({ 1: keyword, 2: rest, index }) => {
    const after = index + keyword.length;
    return {
      keyword: stretch(index, keyword),
      argument: stretch(after + rest.length - rest.trimStart().length, rest.trim()),
      words: Array.from(rest.matchAll(/[\w$#]+|[^\s,]/g), (word) => stretch(after + word.index, word[0])),
    };
  });
}
