// What a shell can offer after each command and each option, from the table of options.

import type { Option } from "../../pipeline/option.js";
import { optionsOf } from "../../pipeline/settings.js";
import { COMMAND_NAMES, COMMANDS, COMPLETION } from "../catalogue.js";

/** Words and extensions need no quotes in any shell. A `list` has commas between its words. */
export type Offer =
  | { readonly kind: "words" | "list"; readonly words: readonly string[] }
  | { readonly kind: "files"; readonly extensions?: readonly string[] }
  | { readonly kind: "folders" | "nothing" };

export interface FlagOffer {
  /** With their dashes. The long one is last. */
  readonly names: readonly string[];
  readonly help: string;
  /** Absent for a switch. */
  readonly value?: Offer;
}

export interface CommandOffer {
  readonly name: string;
  readonly description: string;
  readonly argument: Offer;
  readonly flags: readonly FlagOffer[];
}

const HELP = { names: ["--help"], help: "list the common options" };
const HELP_ALL = { names: ["--help-all"], help: "list all options" };

export function offers(): CommandOffer[] {
  const commands = COMMAND_NAMES.map((name): CommandOffer => {
    const { description, extensions } = COMMANDS[name];
    const flags = [...optionsOf(name).values()].filter(({ flag }) => flag).map(flagOffer);
    return { name, description, argument: { kind: "files", extensions }, flags: [...flags, HELP, HELP_ALL] };
  });
  const { description, shells } = COMPLETION;
  return [...commands, { name: "completion", description, argument: { kind: "words", words: shells }, flags: [HELP] }];
}

function flagOffer({ flag, help, value }: Option): FlagOffer {
  const [names, placeholder] = flag!.split(" <") as [string, string?];
  return {
    names: names.split(", "),
    help: help!,
    value: placeholder === undefined ? undefined : valueOffer(placeholder, value),
  };
}

function valueOffer(placeholder: string, { words, commas }: Option["value"]): Offer {
  if (words?.length) return { kind: commas ? "list" : "words", words };
  return { kind: placeholder.startsWith("file") ? "files" : placeholder.startsWith("folder") ? "folders" : "nothing" };
}
