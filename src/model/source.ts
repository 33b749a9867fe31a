/** A text that the user gave: a file, or the value of an option. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** A stretch of a source, in UTF-16 code units. */
export interface Position {
  readonly source: Source;
  readonly offset: number;
  readonly length: number;
}

/** Where a position starts, counted from 1, with the whole of that line. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly lineText: string;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0, ...Array.from(source.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

export function locate({ source, offset }: Position): Location {
  const starts = lineStarts(source);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  const lineText = source.text.slice(starts[low], starts[low + 1]).replace(/[\r\n]+$/, "");
  return { file: source.name, line: low + 1, column: offset - starts[low] + 1, lineText };
}

export function textAt({ source, offset, length }: Position): string {
  return source.text.slice(offset, offset + length);
}

/** For messages, with each run of blanks as one. */
export function phraseAt(position: Position): string {
  return textAt(position).replace(/\s+/g, " ");
}
