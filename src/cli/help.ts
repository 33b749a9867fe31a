// The help of a command: a screen of the common options, or all of them under their headings.

import { groupBy } from "../analysis/groups.js";
import type { CommandName, Option } from "../pipeline/option.js";
import { optionsOf } from "../pipeline/settings.js";
import { WIDTH, wrap } from "../report/verdict.js";
import { COMMAND_NAMES, COMMANDS, COMPLETION } from "./catalogue.js";

type Row = readonly [term: string, meaning: string];

const HELP: Row = ["-h, --help", "list the common options"];
const HELP_ALL: Row = ["--help-all", "list all options"];

/** A longer term has a line to itself. */
const TERM_WIDTH = 21;

export function programHelp(): string {
  return page(
    [
      "Usage: fencepost <command> [options]",
      "Checks and repairs concurrent models and litmus tests under relaxed memory.",
    ],
    table([
      ...COMMAND_NAMES.map((name): Row => [`${name} ${COMMANDS[name].argument}`, COMMANDS[name].description]),
      ["completion <shell>", COMPLETION.description],
      ["<command> --help", "list a command's options"],
      ["-V, --version", "print the version"],
    ]),
    examples([`check ${COMMANDS.check.examples[0]}`, `repair ${COMMANDS.repair.examples[0]}`]),
  );
}

export function commandHelp(name: CommandName, all: boolean): string {
  const entry = COMMANDS[name];
  const options = optionsOf(name);
  const flags = [...options.values()].filter(({ flag }) => flag);
  const rest = flags.length > entry.common.length ? [HELP_ALL] : [];
  const argument: Row = [entry.argument, entry.argumentHelp];
  const groups = [...groupBy(flags, ({ group }) => group!)];
  return page(
    [`Usage: fencepost ${name} ${entry.argument} [options]`, sentence(entry.description)],
    ...(all
      ? [
          table([argument, HELP, HELP_ALL]),
          ...groups.map(([heading, own]) => [...wrap(heading, WIDTH), ...table(own.map(rowOf))]),
        ]
      : [table([argument, ...entry.common.map((option) => rowOf(options.get(option)!)), ...rest])]),
    examples(entry.examples.map((example) => `${name} ${example}`)),
  );
}

export function completionHelp(): string {
  return page(
    [`Usage: fencepost completion ${COMPLETION.shells.join("|")}`, sentence(COMPLETION.description)],
    [
      "Examples:",
      '  eval "$(fencepost completion bash)"  # in ~/.bashrc',
      '  eval "$(fencepost completion zsh)"   # in ~/.zshrc, after compinit',
      "  fencepost completion fish > ~/.config/fish/completions/fencepost.fish",
    ],
  );
}

/** A default that is one of the choices is marked among them. */
function rowOf({ flag, help, value: { choices }, ...option }: Option): Row {
  const usual = option.byDefault ?? option.default;
  const words = choices?.map((choice) => (choice === usual ? `${choice} (default)` : choice));
  const list = words ? `: ${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : "";
  const named = usual === undefined || choices?.some((choice) => choice === usual);
  return [flag!, `${help}${list}${named ? "" : ` (default: ${String(usual)})`}`];
}

function table(rows: readonly Row[]): string[] {
  return rows.flatMap(([term, meaning]) => {
    const terms = term.length > TERM_WIDTH ? [term, ""] : [term];
    const lines = [...terms.slice(1), ...wrap(meaning, WIDTH - TERM_WIDTH - 4)];
    return lines.map((line, i) => `  ${(terms[i] ?? "").padEnd(TERM_WIDTH)}  ${line}`.trimEnd());
  });
}

function examples(commands: readonly string[]): string[] {
  return ["Examples:", ...commands.map((command) => `  fencepost ${command}`)];
}

function sentence(words: string): string {
  return `${words[0].toUpperCase()}${words.slice(1)}.`;
}

function page(...paragraphs: (readonly string[])[]): string {
  return paragraphs.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
