import { Argument, Command } from "commander";
import metadata from "../../package.json" with { type: "json" };
import { COMMAND_NAMES, COMMANDS, COMPLETION } from "./catalogue.js";
import { exitCodeOf, survivePipes } from "./exit.js";
import { addFlags } from "./flags.js";
import { commandHelp, completionHelp, programHelp } from "./help.js";
import { stderr, stdout } from "./streams.js";

const program = new Command("fencepost")
  .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
  .version(metadata.version)
  .configureHelp({ formatHelp: () => programHelp() })
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();

for (const name of COMMAND_NAMES) {
  const { argument, load } = COMMANDS[name];
  const command = program.command(name).argument(argument);
  if (!process.argv.includes(name)) continue;
  const helping = (all: boolean): Command => command.configureHelp({ formatHelp: () => commandHelp(name, all) });
  addFlags(helping(false));
  command.option("--help-all").on("option:help-all", () => helping(true).help());
  command.action(async (paths, options) => (await load()).run(paths as never, options as never));
}

program
  .command("completion")
  .addArgument(new Argument("<shell>").choices(COMPLETION.shells))
  .configureHelp({ formatHelp: () => completionHelp() })
  .action(async (shell) => (await import("./commands/completion.js")).run(shell));

survivePipes();
program.parseAsync().catch((failure: unknown) => (process.exitCode = exitCodeOf(failure)));
