import type { CommandOffer, Offer } from "./offers.js";

/** Bash 3.2, which macOS has, lacks `mapfile` and `compopt`. */
const HELPERS = `_fencepost_words() {
  COMPREPLY=($(compgen -W "$1" -- "$word"))
}

_fencepost_list() {
  COMPREPLY=($(compgen -P "\${word%"\${word##*,}"}" -W "$1" -- "\${word##*,}"))
}

# Offers folders, and the files whose names match a regular expression.
_fencepost_files() {
  local name
  compopt -o filenames 2>/dev/null
  while IFS= read -r name; do
    if [[ -d \${name/#\\~/$HOME} || $name =~ $1 ]]; then COMPREPLY+=("$name"); fi
  done < <(compgen -f -- "$word")
}`;

export function bash(commands: readonly CommandOffer[]): string {
  return `${HELPERS}

_fencepost() {
  local word=$2 option=$3
  COMPREPLY=()
  # Bash cuts --option=value into three words.
  if [[ $option == = ]]; then option=\${COMP_WORDS[COMP_CWORD - 2]}; fi
  if ((COMP_CWORD == 1)); then
    _fencepost_words '${commands.map(({ name }) => name).join(" ")} --help --version'
    return
  fi
  case "\${COMP_WORDS[1]} $option $word" in
${commands.flatMap(cases).join("\n")}
  esac
}

complete -F _fencepost fencepost
`;
}

function cases({ name, argument, flags }: CommandOffer): string[] {
  const values = flags.flatMap(({ names, value }) =>
    value ? `${names.map((flag) => `'${name} ${flag} '*`).join(" | ")}) ${action(value)} ;;` : [],
  );
  const words = flags.map(({ names }) => names.at(-1)!);
  const rest = [`'${name} '*' -'*) ${action({ kind: "words", words })} ;;`, `'${name} '*) ${action(argument)} ;;`];
  return [...values, ...rest].map((line) => `    ${line}`);
}

function action(offer: Offer): string {
  switch (offer.kind) {
    case "words":
    case "list":
      return `_fencepost_${offer.kind} '${offer.words.join(" ")}'`;
    case "files":
      return `_fencepost_files '${offer.extensions ? `\\.(${offer.extensions.join("|")})$` : "."}'`;
    case "folders":
      return "_fencepost_files '^$'";
    case "nothing":
      return ":";
  }
}
