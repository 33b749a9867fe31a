// What the parser, the formatter and the macro expander all have to know of annotations.

export const DIRECTIVES = ["invariant", "ltl", "ctl", "deadlock", "fair", "memory"] as const;
export const ORDERINGS = ["fence", "sfence", "atomic", "locked", "membarrier"] as const;
export const KEYWORDS: readonly string[] = [...DIRECTIVES, "ghost", "end", ...ORDERINGS];

export function isAnnotation(comment: string): boolean {
  return comment[2] === "@";
}

const NEAR_MISS = new RegExp(String.raw`^/[/*][/*\s]+@\s*(${KEYWORDS.join("|")})\b`);

/** As in `// @ fence`, which is what some editors make of `//@ fence`. */
export function isNearMiss(comment: string): boolean {
  return NEAR_MISS.test(comment);
}
