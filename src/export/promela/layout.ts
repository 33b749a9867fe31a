// The shapes of Promela text, within the limits of Spin's parser.

const MOST_STATEMENTS = 1000;
const MOST_OPTIONS = 1000;

/** An option that tests a guard and runs its statements in one indivisible step. */
export function step(guard: string, statements: readonly string[]): string {
  const blocks = chunks([guard, ...statements], MOST_STATEMENTS).map(
    ([first, ...rest], i) => `d_step { ${[first, rest.join("; ")].filter(Boolean).join(i === 0 ? " -> " : "; ")} }`,
  );
  return blocks.length === 1 ? blocks[0] : `atomic { ${blocks.join("; ")} }`;
}

/** The lines of a choice. Nesting it adds no state. */
export function options(texts: readonly string[]): string[] {
  if (texts.length <= MOST_OPTIONS) return texts.map((text) => `:: ${text}`);
  return chunks(texts, MOST_OPTIONS).flatMap((some) => [":: if", ...indent(options(some)), "   fi"]);
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Nothing in the text can end the comment, open another, or reach the preprocessor. */
export function comment(text: string): string {
  return `/* ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ").replace(/\*(?=\/)|\/(?=\*)/g, "$& ")} */`;
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
