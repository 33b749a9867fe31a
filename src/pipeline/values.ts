// The kinds of value that an option can take, in the library and on the command line.

import type { Source } from "../model/source.js";
import type { RemedyName } from "../results/litmus.js";
import { exceeds } from "../syntax/limits.js";

export interface Value<T> {
  accepts(value: unknown): value is T;
  /** From the command line, where a repeated option may add to the one before. Nothing if the text will not do. */
  read?(text: string, earlier?: T): T | undefined;
  /** Completes "Give …". */
  readonly expected?: string;
  readonly choices?: readonly string[];
  /** What a shell can offer, and whether several may stand with commas between them. */
  readonly words?: readonly string[];
  readonly commas?: boolean;
  /** Whether the command line gives text to parse, or the name of a file that holds it. */
  readonly source?: "inline" | "file";
}

export type ValueOf<Kind> = Kind extends Value<infer T> ? T : never;

/** Text, or the bytes of a file in any encoding that the command line reads. */
export type Text = string | Uint8Array;

export function value<T>(test: (value: unknown) => boolean, parts: Omit<Value<T>, "accepts"> = {}): Value<T> {
  return { accepts: (given): given is T => test(given), ...parts };
}

export function ofType<T>(type: "boolean" | "function" | "object" | "string"): Value<T> {
  return value((given) => typeof given === type);
}

export const SWITCH = ofType<boolean>("boolean");

export function oneOf<const T extends string>(...choices: readonly T[]): Value<T> {
  return value((given) => choices.some((choice) => choice === given), { choices, words: choices });
}

/** Text goes to the first kind that can read it. */
export function either<A, B>(a: Value<A>, b: Value<B>, expected = a.expected): Value<A | B> {
  const read = (text: string): A | B | undefined => readOne(a, text) ?? readOne(b, text);
  const offer = { words: [...new Set([...(a.words ?? []), ...(b.words ?? [])])], commas: a.commas || b.commas };
  return value<A | B>((given) => a.accepts(given) || b.accepts(given), { read, expected, source: a.source, ...offer });
}

function readOne<T>(kind: Value<T>, text: string): T | undefined {
  return kind.read ? kind.read(text) : kind.choices && kind.accepts(text) ? text : undefined;
}

/** The option may be repeated. */
export function listOf<T>(kind: Value<T>): Value<readonly T[]> {
  const read = (text: string, earlier: readonly T[] = []): T[] | undefined => {
    const item = readOne(kind, text);
    return item === undefined ? undefined : [...earlier, item];
  };
  const { expected, source } = kind;
  return value<readonly T[]>((given) => Array.isArray(given) && given.every(kind.accepts), { read, expected, source });
}

/** One text holds the whole list. */
export function commaListOf<T>(kind: Value<T>): Value<readonly T[]> {
  const list = listOf(kind);
  const read = (text: string): T[] | undefined => {
    const items = text.split(",").map((part) => readOne(kind, part.trim()));
    return items.every((item) => item !== undefined) ? items : undefined;
  };
  return { ...list, read, words: kind.words, commas: true };
}

function numeric(test: (number: number) => boolean, expected: string, parse: (text: string) => number): Value<number> {
  const read = (text: string): number | undefined => (test(parse(text)) ? parse(text) : undefined);
  return value((given) => typeof given === "number" && test(given), { read, expected });
}

const digits = (text: string): number => (/^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll("_", "")) : NaN);
const isPositive = (number: number): boolean => number > 0;

export const INTEGER = numeric(Number.isSafeInteger, "a whole number", digits);
export const COUNT = numeric(
  (number) => Number.isSafeInteger(number) && number > 0,
  "a whole number from 1 up",
  digits,
);
export const DURATION = numeric(
  (number) => Number.isInteger(number) && number >= 0 && !exceeds("clockBound", number),
  "a whole number from 0 to a thousand million",
  digits,
);
export function between(least: number, most: number): Value<number> {
  const test = (number: number): boolean => Number.isInteger(number) && least <= number && number <= most;
  return numeric(test, `a whole number from ${least} to ${most}`, digits);
}

/** The library also takes `Infinity`. */
export const LIMIT = numeric(isPositive, COUNT.expected!, digits);
export const SECONDS = numeric(isPositive, "a number of seconds above 0", Number);

export const BYTES = numeric(isPositive, "a size such as 512M or 8G", (text) => {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
  return Math.floor(Number(amount) * 1024 ** ["", "K", "M", "G", "T"].indexOf(unit.toUpperCase()));
});

const isString = (given: unknown): boolean => typeof given === "string";

/** An empty name is most likely an unset variable in a script. */
export const PATH = value<string>(isString, { read: (text) => text || undefined, expected: "the name of a file" });

export const PAGE: Value<string> = {
  ...PATH,
  read: (text) => (text && text !== "-" ? text : undefined),
  expected: "the name of a file: a page cannot go to standard output",
};

/** The command line turns these two into a `Source`, so that messages name the option or the file. */
export const INLINE = value<string | Source>(isString, { read: (text) => text, source: "inline" });
export const FILE = value<Text | Source>((given) => isString(given) || given instanceof Uint8Array, {
  read: PATH.read as (text: string) => string,
  expected: PATH.expected,
  source: "file",
});

export const DEFINITIONS = value<Readonly<Record<string, string | number>>>((given) => typeof given === "object", {
  expected: "NAME=VALUE, such as N=4",
  read(text, earlier) {
    const [, name, definition] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
    return name === undefined ? undefined : { ...earlier, [name]: definition };
  },
});

export type Costs = Readonly<Partial<Record<RemedyName, number>>>;

export function costsOf(...kinds: readonly RemedyName[]): Value<Costs> {
  return value((given) => typeof given === "object", {
    expected: "costs such as atomic=3,fence=2",
    read(text, earlier) {
      const entries = text.split(",").map((part) => {
        const [, kind, amount = ""] = /^\s*([\w.]+)=(.*?)\s*$/.exec(part) ?? [];
        return [kind, kinds.some((known) => known === kind) ? COUNT.read!(amount) : undefined];
      });
      return entries.every(([, cost]) => cost) ? { ...earlier, ...Object.fromEntries(entries) } : undefined;
    },
  });
}
