import { Command } from "commander";
import metadata from "../../package.json" with { type: "json" };
import { exitCodeOf, survivePipes } from "./exit.js";
import { addFlags } from "./flags.js";

const MODEL = ["<model>", "a .dve, .mdve or .litmus file, or - for standard input"] as const;

/** A command's code loads only when it runs. */
const COMMANDS = [
  ["check", "give a verdict, and a trace for a violation", MODEL, () => import("./commands/check.js")],
  ["repair", "find the cheapest atomic writes or fences", MODEL, () => import("./commands/repair.js")],
  [
    "litmus",
    "list the final states of x86, AArch64 and RISC-V litmus tests, or fence them",
    ["<tests...>", ".litmus files, folders of them, or - for standard input"],
    () => import("./commands/litmus.js"),
  ],
  ["explore", "count states, transitions and deadlocks", MODEL, () => import("./commands/explore.js")],
  ["transform", "run the passes and print the model", MODEL, () => import("./commands/transform.js")],
  [
    "fmt",
    "format DVE, keeping comments",
    ["<files...>", ".dve or .litmus files, or - for standard input"],
    () => import("./commands/fmt.js"),
  ],
] as const;

const program = new Command("fencepost")
  .description("Checks and repairs DVE models and litmus tests under store buffers.")
  .version(metadata.version)
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();
for (const [name, description, [argument, help], load] of COMMANDS) {
  const command = program.command(name).description(description).argument(argument, help);
  command.action(async (paths, options) => (await load()).run(paths, options));
  if (process.argv.includes(name)) addFlags(command);
}

survivePipes();
program.parseAsync().catch((failure: unknown) => (process.exitCode = exitCodeOf(failure)));
