import type { CommandOffer, FlagOffer, Offer } from "./offers.js";

/** It works both when it is evaluated and as a file `_fencepost` in `fpath`. */
export function zsh(commands: readonly CommandOffer[]): string {
  return `#compdef fencepost

_fencepost() {
  if ((CURRENT == 2)); then
    local -a commands=(
${commands.map(({ name, description }) => `      ${quoted(`${name}:${description}`)}`).join("\n")}
    )
    _describe command commands || compadd -- --help --version
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(branch).join("\n")}
  esac
}

if [[ $funcstack[1] == _fencepost ]]; then _fencepost "$@"; else compdef _fencepost fencepost; fi
`;
}

function branch({ name, argument, flags }: CommandOffer): string {
  const specifications = [...flags.flatMap(specificationsOf), `*:argument:${action(argument)}`];
  return `    ${name}) _arguments ${specifications.map((one) => `\\\n      ${quoted(one)} `).join("")};;`;
}

function specificationsOf({ names, help, value }: FlagOffer): string[] {
  const meaning = `[${help.replace(/[[\]\\]/g, "\\$&")}]`;
  return names.map((name) =>
    value ? `*${name}${name.startsWith("--") ? "=" : "+"}${meaning}:value:${action(value)}` : name + meaning,
  );
}

function action(offer: Offer): string {
  switch (offer.kind) {
    case "words":
      return `(${offer.words.join(" ")})`;
    case "list":
      return `_sequence compadd - ${offer.words.join(" ")}`;
    case "files":
      return offer.extensions ? `_files -g "*.(${offer.extensions.join("|")})(-.)"` : "_files";
    case "folders":
      return "_files -/";
    case "nothing":
      return " ";
  }
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
