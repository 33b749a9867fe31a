import type { COMPLETION } from "../catalogue.js";
import { bash } from "../completion/bash.js";
import { fish } from "../completion/fish.js";
import { offers } from "../completion/offers.js";
import { zsh } from "../completion/zsh.js";
import { stdout } from "../streams.js";

export function run(shell: (typeof COMPLETION.shells)[number]): void {
  stdout.write({ bash, zsh, fish }[shell](offers()));
}
