// Parsers for the values of options.

import { InvalidArgumentError } from "commander";

export function positiveInteger(text: string): number {
  const value = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll("_", "")) : NaN;
  if (!Number.isSafeInteger(value) || value < 1) throw new InvalidArgumentError("Give a whole number from 1 up.");
  return value;
}

export function seconds(text: string): number {
  const value = Number(text);
  if (!(value > 0)) throw new InvalidArgumentError("Give a number of seconds above 0.");
  return value;
}

export function size(text: string): number {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
  const bytes = Number(amount) * 1024 ** ["", "K", "M", "G", "T"].indexOf(unit.toUpperCase());
  if (!(bytes >= 1)) throw new InvalidArgumentError("Give a size such as 512M or 8G.");
  return bytes;
}

/** An empty name is most likely an unset variable in a script. */
export function fileName(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give the name of a file.");
  return text;
}

export function definition(text: string): [name: string, value: string] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Give NAME=VALUE, such as N=4.");
  return [name, value];
}

type Costs = Readonly<Record<string, number>>;

/** Reads a list such as `atomic=3,fence=2`. A repeated option adds to the one before. */
export function costsOf(kinds: readonly string[]): (text: string, earlier?: Costs) => Costs {
  return (text, earlier) => {
    const entries = text.split(",").map((part) => {
      const [, kind, amount] = /^\s*(\w+)=(.*?)\s*$/.exec(part) ?? [];
      if (!kinds.includes(kind)) throw new InvalidArgumentError("Give costs such as atomic=3,fence=2.");
      return [kind, positiveInteger(amount)];
    });
    return { ...earlier, ...Object.fromEntries(entries) };
  };
}

export function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
