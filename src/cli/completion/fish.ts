import type { CommandOffer, FlagOffer, Offer } from "./offers.js";

const HELPERS = `function __fencepost_runs
    set -l words (commandline -opc)
    test "$words[2]" = "$argv[1]"
end

function __fencepost_list
    set -l earlier (commandline -ct | string replace -r -- '^--[^=]*=' '' | string replace -r -- '[^,]*$' '')
    printf '%s\\n' "$earlier"$argv
end

function __fencepost_files
    __fish_complete_path (commandline -ct) | string match -er -- "(/|\\.($argv[1]))(\\t|\\$)"
end

complete -c fencepost -f
complete -c fencepost -n __fencepost_runs -l help -d 'list the commands'
complete -c fencepost -n __fencepost_runs -l version -d 'print the version'`;

export function fish(commands: readonly CommandOffer[]): string {
  return `${[HELPERS, ...commands.flatMap(rules)].join("\n")}\n`;
}

function rules({ name, description, argument, flags }: CommandOffer): string[] {
  const own = [values(argument), ...flags.map(flagRule)].map((rule) => `-n '__fencepost_runs ${name}' ${rule}`);
  const all = [`-n __fencepost_runs -a ${name} -d ${quoted(description)}`, ...own];
  return all.map((rule) => `complete -c fencepost ${rule}`);
}

function flagRule({ names, help, value }: FlagOffer): string {
  const spellings = names.map((name) => (name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`));
  return [...spellings, "-d", quoted(help), ...(value ? ["-r", values(value)] : [])].join(" ");
}

function values(offer: Offer): string {
  switch (offer.kind) {
    case "words":
      return `-f -a '${offer.words.join(" ")}'`;
    case "list":
      return `-f -a '(__fencepost_list ${offer.words.join(" ")})'`;
    case "files":
      return offer.extensions ? `-f -a '(__fencepost_files "${offer.extensions.join("|")}")'` : "-F";
    case "folders":
      return "-f -a '(__fish_complete_directories)'";
    case "nothing":
      return "-f";
  }
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
