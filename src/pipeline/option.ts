// What the table of options can say of each.

import type { Value } from "./values.js";

export type CommandName = "check" | "repair" | "explore" | "transform" | "litmus" | "fmt";

/** What decides whether an option has an effect. A litmus command has no one model. */
export interface Situation {
  readonly command: CommandName;
  readonly settings: Readonly<Record<string, unknown>>;
  /** Whether there is a formula or a property process, and whether one needs a search for cycles. */
  readonly temporal?: boolean;
  cyclic?(): boolean;
}

/** The circumstance that leaves an option without effect, and what to do about it. */
export type Idleness = readonly [circumstance: string, hint: string];

interface Presentation {
  /** As commander writes it. Without one, only the library has the option. */
  readonly flag?: string;
  readonly help?: string;
  readonly group?: string;
  readonly value: Value<unknown>;
  readonly default?: unknown;
  /** For the help, where the default is chosen further down. */
  readonly byDefault?: string | number;
  /** The switch that it turns on, and the one that it cannot go with. */
  readonly implies?: string;
  readonly conflicts?: string;
}

export interface Option extends Presentation {
  readonly commands: readonly CommandName[];
  /** Where a command differs. */
  readonly for?: Readonly<Partial<Record<CommandName, Partial<Presentation>>>>;
  /** It is about files or the terminal, so no request has it. */
  readonly commandLineOnly?: boolean;
  /** Asked only if the option is given. */
  idle?(situation: Situation): Idleness | false | undefined;
}

/** Puts options under one heading of the help, and by default into the same commands. */
export function group<const Shared extends Partial<Option>, const Options extends Record<string, Partial<Option>>>(
  shared: Shared,
  options: Options,
): { [Name in keyof Options]: Omit<Shared, keyof Options[Name]> & Options[Name] } {
  return Object.fromEntries(Object.entries(options).map(([name, own]) => [name, { ...shared, ...own }])) as never;
}

export function flag<T, const More extends Partial<Option> = Record<never, never>>(
  flag: string,
  value: Value<T>,
  help: string,
  more?: More & Pick<Option, "idle">,
): NoInfer<More> & { flag: string; value: Value<T>; help: string } {
  return { ...more!, flag, value, help };
}
