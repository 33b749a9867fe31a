// A verdict as the terminal shows it: one line of at most 80 columns, and then a line for each fact.

export const WIDTH = 80;

export type Fact = readonly [label: string, text: string];

export interface Statement {
  /** The verdict with all that limits it, so that nobody can quote the one without the other. It is never cut. */
  readonly head: string;
  /** What the verdict is about. It moves to a line of its own if it is too long. */
  readonly subject: Fact;
  /** What may then stand in for the subject, best first. By default its first words do. */
  readonly briefly?: readonly string[];
  readonly facts: readonly Fact[];
}

/** Leaves out the facts that have no text. */
export function factsOf(texts: Readonly<Record<string, string | false | undefined>>): Fact[] {
  return Object.entries(texts).flatMap(([label, text]) => (text ? [[label, text] as const] : []));
}

export function wholeLine({ head, subject }: Statement): string {
  return `${head}: ${subject[1]}`;
}

const LABEL_WIDTH = "  property: ".length;

export function statementText({ head, subject, briefly, facts }: Statement): string {
  const room = WIDTH - `${head}: `.length;
  const whole = wordsOf(subject[1]).join(" ");
  const shown = [whole, ...(briefly ?? [`${wrap(whole, room - 4)[0]} ...`])].find(({ length }) => length <= room);
  const lines = (shown === whole ? facts : [subject, ...facts]).flatMap(([label, text]) =>
    wrap(text, WIDTH - LABEL_WIDTH).map((line, i) => (i === 0 ? `  ${label}:` : "").padEnd(LABEL_WIDTH) + line),
  );
  return linesText([shown ? `${head}: ${shown}` : head, ...lines]);
}

/** Each paragraph is wrapped by itself. */
export function proseText(paragraphs: readonly string[]): string {
  return linesText(paragraphs.flatMap((paragraph) => wrap(paragraph, WIDTH)));
}

/** Control characters would be commands to the terminal. */
export function linesText(lines: readonly string[]): string {
  return lines.map((line) => `${line.replace(/[^ -~\xa0-\uffff]/g, "\ufffd")}\n`).join("");
}

/** A word that is longer than a line stays whole. */
export function wrap(text: string, width: number): string[] {
  const [first, ...rest] = wordsOf(text);
  const lines = [first];
  for (const word of rest) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function wordsOf(text: string): string[] {
  return text.trim().split(/\s+/);
}

export function boundText(depth: number): string {
  return ` up to depth ${depth} only`;
}

export function searchText(engine: string | undefined, effort: string): string {
  return engine ? `${engine} engine, ${effort}` : effort;
}
