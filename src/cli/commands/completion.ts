import type { COMPLETION } from "../catalogue.js";
import { bash } from "../completion/bash.js";
import { fish } from "../completion/fish.js";
import { offers } from "../completion/offers.js";
import { zsh } from "../completion/zsh.js";

export function run(shell: (typeof COMPLETION.shells)[number]): void {
  process.stdout.write({ bash, zsh, fish }[shell](offers()));
}
