import { type Command, Option } from "commander";
import { costsOf, fileName, positiveInteger } from "../../pipeline/values.js";
import * as flags from "../flags.js";
import type { LitmusFlags } from "../litmus-session.js";

export function addLitmus(program: Command): void {
  const command = program
    .command("litmus")
    .description("list the final states of litmus tests, or fence them")
    .argument("<tests...>", ".litmus files, folders of them, or - for standard input")
    .action(async (paths: string[], options: LitmusFlags) => {
      await (await import("../litmus-session.js")).runLitmus(paths, options);
    });
  const depth = (text: string): number | "auto" => (text === "auto" ? text : positiveInteger(text));
  const repairing = (option: Option): Option => option.implies({ repair: true });
  command
    .optionsGroup("Memory:")
    .addOption(new Option("--memory <model>", "the memory model").choices(["sc", "tso", "pso"]).default("tso"))
    .option("--depth <k|auto>", "entries in each store queue (default: as many as the test needs)", depth)
    .optionsGroup("Repair:")
    .option("--repair", "write each test again, with the cheapest fences that forbid its outcome")
    .addOption(
      repairing(new Option("--using <items>", "what to place (default: fence)").choices(["atomic", "fence", "both"])),
    )
    .addOption(
      repairing(
        new Option("--cost <kind=N,...>", "what each item costs (default: fence=3,sfence=2,atomic=3)").argParser(
          costsOf(["fence", "sfence", "atomic"]),
        ),
      ),
    )
    .addOption(repairing(new Option("--all", "list every cheapest placement")))
    .option("-o, --output <file|folder>", "write the repaired tests here", fileName);
  flags.addLimits(command, "each test");
  flags
    .addOutput(command)
    .addOption(new Option("--compare", "set sc, tso and pso side by side").conflicts("repair"))
    .option("--trace", "show a run to the outcome that the condition asks about");
  flags.addReport(command);
}
