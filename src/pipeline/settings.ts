// What follows from the table of options: types, defaults, validation and warnings.

import type { Summary } from "../../transforms/store-buffers/plan.js";
import { error, InputError, warning } from "../model/diagnostic.js";
import type { Placement } from "../model/placement.js";
import { didYouMean } from "../syntax/suggest.js";
import type { CommandName, Option, Situation } from "./option.js";
import { OPTIONS } from "./options.js";
import type { ValueOf } from "./values.js";

type Table = typeof OPTIONS;

/** Every option, as the command line or a request gives it. */
export type Options = { readonly [Name in keyof Table]?: ValueOf<Table[Name]["value"]> };

/** The options that the library takes for a command. */
export type RequestFor<Command extends CommandName> = {
  readonly [
    Name in keyof Table as Table[Name] extends { commandLineOnly: true }
      ? never
      : Command extends Table[Name]["commands"][number]
        ? Name
        : never
  ]?: ValueOf<Table[Name]["value"]>;
};

/** The options once their texts are read. Each part of the pipeline takes what it needs, and none adds to them. */
export interface Settings extends Omit<Options, "placement"> {
  readonly placement?: Placement;
  /** `timeout`, on the clock of `performance.now()`. */
  readonly deadline?: number;
  /** Search only the runs in which so many processes move. "Holds" then proves nothing. */
  readonly moving?: number;
  /** The search is expected to find nothing. */
  readonly proving?: boolean;
}

export type SettingsAtDepth = Omit<Settings, "depth"> & { readonly depth?: number; readonly summary?: Summary };

const table: Readonly<Record<string, Option>> = OPTIONS;

const byCommand: Partial<Record<CommandName, ReadonlyMap<string, Option>>> = {};

/** As that command has them. */
export function optionsOf(command: CommandName): ReadonlyMap<string, Option> {
  return (byCommand[command] ??= new Map(
    Object.entries(table)
      .filter(([, { commands }]) => commands.includes(command))
      .map(([name, option]) => [name, option.for?.[command] ? { ...option, ...option.for[command] } : option]),
  ));
}

export function withDefaults<Given extends object>(command: CommandName, given: Given): Given {
  const missing = [...optionsOf(command)].filter(([name]) => Reflect.get(given, name) === undefined);
  return { ...given, ...Object.fromEntries(missing.map(([name, option]) => [name, option.default])) };
}

/** What the library takes for the command. One request for `check` serves every function that takes a model. */
export function acceptedBy(command: CommandName): Record<string, Pick<Option, "value">> {
  const options = [...(command === "litmus" ? [] : optionsOf("check")), ...optionsOf(command)];
  return Object.fromEntries(options.filter(([, { commandLineOnly }]) => !commandLineOnly));
}

/** A misspelt property would otherwise go unchecked, and the verdict would be "holds". */
export function validate(given: object, known: Readonly<Record<string, Pick<Option, "value">>>): void {
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(known, name)) {
      const hint = didYouMean(name, Object.keys(known));
      throw new InputError(error("unknown-option", `there is no option '${name}'`, undefined, hint));
    }
    if (value !== undefined && !known[name].value.accepts(value)) {
      throw new InputError(error("bad-option", `the option '${name}' cannot take the value ${String(value)}`));
    }
  }
}

/** The verdict may then answer another question than the user meant to ask. */
export function warnOfIdle(given: Options, situation: Omit<Situation, "settings">): void {
  const { command } = situation;
  const settings = withDefaults(command, given);
  for (const [name, value] of Object.entries(given)) {
    const { flag, commands, idle } = table[name] ?? {};
    const empty = value === undefined || value === false || value === "" || (Array.isArray(value) && !value.length);
    if (!flag || !given.onWarning || empty) continue;
    const idleness = commands.includes(command) ? idle?.({ ...situation, settings }) : [`on ${command}`];
    if (!idleness) continue;
    given.onWarning(warning("idle-option", `${longFlag(flag)} has no effect ${idleness[0]}`, undefined, idleness[1]));
  }
}

export function longFlag(flag: string): string {
  return /--[\w-]+/.exec(flag)![0];
}
