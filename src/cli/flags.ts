// Gives a command its options, from the table.

import { type Command, InvalidArgumentError, Option as Flag } from "commander";
import type { Source } from "../model/source.js";
import type { CommandName, Option } from "../pipeline/option.js";
import { longFlag, type Options, optionsOf } from "../pipeline/settings.js";
import { readSource } from "./files.js";

export function addFlags(command: Command): void {
  for (const [name, option] of optionsOf(command.name() as CommandName)) {
    if (option.flag) command.addOption(flagFor(name, option));
  }
}

/** Commander fills in no default, so that a warning can tell what the user gave. */
function flagFor(name: string, option: Option): Flag {
  const { value, implies, conflicts } = option;
  const flag = new Flag(option.flag!);
  flag.attributeName = () => name;
  if (implies) flag.implies({ [implies]: true });
  if (conflicts) flag.conflicts(conflicts);
  if (value.choices) return flag.choices(value.choices);
  if (!value.read) return flag;
  return flag.argParser((text, earlier) => {
    const read = value.read!(text, earlier);
    if (read === undefined) throw new InvalidArgumentError(`Give ${value.expected}.`);
    return read;
  });
}

/** Reads the files that options name, and labels the text of the others with its flag. */
export function withSources<Given extends Options>(command: CommandName, given: Given): Given {
  const sources = [...optionsOf(command)].flatMap(([name, { flag, value }]) => {
    const texts = Reflect.get(given, name) as string | string[] | undefined;
    if (!value.source || texts === undefined) return [];
    const open = (text: string): Source =>
      value.source === "file" ? readSource(text) : { name: longFlag(flag!), text };
    return [[name, Array.isArray(texts) ? texts.map(open) : open(texts)]];
  });
  return { ...given, ...Object.fromEntries(sources) };
}
