// The commands, for the parser of the command line, its help and the shells' completion.

import type { CommandName } from "../pipeline/option.js";
import type { Options } from "../pipeline/settings.js";

export interface CommandEntry {
  readonly description: string;
  /** As commander writes it. */
  readonly argument: string;
  readonly argumentHelp: string;
  /** Of the files that it reads. */
  readonly extensions: readonly string[];
  /** What `--help` lists. `--help-all` has the rest. */
  readonly common: readonly (keyof Options)[];
  /** What follows the command's name. */
  readonly examples: readonly string[];
  /** A command's code loads only when it runs. */
  load(): Promise<{ run(paths: never, options: never): Promise<void> }>;
}

const MODEL = {
  argument: "<model>",
  argumentHelp: "a .dve, .mdve or .litmus file, or - for standard input",
  extensions: ["dve", "mdve", "litmus"],
};

const PROPERTIES = ["invariants", "deadlock", "ltl"] as const;

export const COMMANDS: Readonly<Record<CommandName, CommandEntry>> = {
  check: {
    description: "give a verdict, and a trace for a violation",
    ...MODEL,
    common: [...PROPERTIES, "ctl", "fair", "memory", "depth", "placement", "engine", "timeout", "json", "report"],
    examples: [
      "lock.dve --memory tso --invariant 'P_0.CS + P_1.CS < 2'",
      "lock.dve --fair --ltl 'G (P_0.wait -> F P_0.CS)'",
    ],
    load: () => import("./commands/check.js"),
  },
  repair: {
    description: "find the cheapest atomic writes or fences",
    ...MODEL,
    common: [...PROPERTIES, "memory", "using", "all", "explain", "timeout", "json", "output", "write", "report"],
    examples: ["lock.dve --memory tso --using fence", "lock.dve --invariant 'P_0.CS + P_1.CS < 2' -o lock.placement"],
    load: () => import("./commands/repair.js"),
  },
  litmus: {
    description: "list the final states of litmus tests, or fence them",
    argument: "<tests...>",
    argumentHelp: "x86, AArch64 or RISC-V .litmus files, folders of them, or -",
    extensions: ["litmus"],
    common: ["memory", "compare", "trace", "repair", "weaken", "using", "output", "timeout", "json", "report"],
    examples: ["store-buffering.litmus --compare", "tests/ --repair -o fenced/"],
    load: () => import("./commands/litmus.js"),
  },
  explore: {
    description: "count states, transitions and deadlocks",
    ...MODEL,
    common: ["defines", "memory", "depth", "reduce", "engine", "threads", "timeout", "json", "graph"],
    examples: ["lock.dve --memory pso", "lock.dve --graph lock.svg"],
    load: () => import("./commands/explore.js"),
  },
  transform: {
    description: "run the passes and print the model",
    ...MODEL,
    common: [...PROPERTIES, "defines", "memory", "depth", "placement", "reduce", "output", "to"],
    examples: ["lock.dve --memory tso -o buffered.dve", "lock.dve --memory pso --reduce auto --to promela"],
    load: () => import("./commands/transform.js"),
  },
  fmt: {
    description: "format models and litmus tests, keeping comments",
    argument: "<files...>",
    argumentHelp: ".dve or .litmus files, or - for standard input",
    extensions: ["dve", "litmus"],
    common: ["write", "check"],
    examples: ["lock.dve", "--write *.dve"],
    load: () => import("./commands/fmt.js"),
  },
};

export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];

export const COMPLETION = {
  description: "print the completion script for a shell",
  shells: ["bash", "zsh", "fish"],
} as const;
