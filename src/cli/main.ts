import { Command } from "commander";
import metadata from "../../package.json" with { type: "json" };
import { addCheck } from "./commands/check.js";
import { addExplore } from "./commands/explore.js";
import { addFmt } from "./commands/fmt.js";
import { addLitmus } from "./commands/litmus.js";
import { addRepair } from "./commands/repair.js";
import { addTransform } from "./commands/transform.js";
import { exitCodeOf, survivePipes } from "./exit.js";

const program = new Command("fencepost")
  .description("Checks and repairs DVE models and litmus tests under store buffers.")
  .version(metadata.version)
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();
for (const add of [addCheck, addRepair, addLitmus, addExplore, addTransform, addFmt]) add(program);

survivePipes();
program.parseAsync().catch((failure: unknown) => (process.exitCode = exitCodeOf(failure)));
