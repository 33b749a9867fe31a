// The groups of options that commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Memory } from "../../transforms/store-buffers/plan.js";
import { type Algorithm, CYCLE_SEARCHES } from "../engines/explicit/cycles/algorithms.js";
import { type MethodOptions, METHODS, PROVISOS, UNDER_APPROXIMATIONS } from "../engines/methods.js";
import { PASS_NAMES, type PassOptions, REDUCTION_NAMES } from "../pipeline/passes.js";
import { definition, fileName, positiveInteger, repeatable, seconds, size } from "../pipeline/values.js";

export interface ModelFlags {
  readonly define?: readonly (readonly [name: string, value: string])[];
  readonly overflow?: "error" | "wrap";
}

export function addModel(command: Command): void {
  command
    .argument("<model>", "a .dve, .mdve or .litmus file, or - for standard input")
    .optionsGroup("Model:")
    .option("-D, --define <name=value>", "set a parameter of an .mdve model", repeatable(definition))
    .addOption(
      new Option("--overflow <mode>", "what a value too large for its variable does").choices(["error", "wrap"]),
    );
}

export interface MemoryFlags<Depth = number> {
  readonly memory: Memory;
  readonly depth?: Depth;
  readonly placement?: string;
  readonly atomicRmw?: boolean;
  readonly encoding?: PassOptions["encoding"];
}

export function addMemory(command: Command, memory: Memory, { autoDepth }: { autoDepth: boolean }): void {
  const depth = (text: string): number | "auto" => (autoDepth && text === "auto" ? text : positiveInteger(text));
  command
    .optionsGroup("Memory:")
    .addOption(new Option("--memory <model>", "the memory model").choices(["sc", "tso", "pso"]).default(memory))
    .option(
      `--depth <${autoDepth ? "k|auto" : "k"}>`,
      "entries in each store queue (default: 1 for pso, 2 for tso)",
      depth,
    )
    .option("--placement <file>", "atomic writes and fences to apply", fileName)
    .option("--atomic-rmw", "make a transition that reads and writes one global an atomic instruction")
    .addOption(
      new Option("--encoding <form>", "split copies a transition for each source of its reads").choices([
        "linear",
        "split",
      ]),
    );
}

export interface PropertyFlags {
  readonly invariant?: readonly string[];
  readonly deadlock?: boolean;
  readonly ltl?: readonly string[];
  readonly ltlFile?: readonly string[];
  readonly property?: readonly number[];
  readonly fair?: boolean;
}

export function addProperties(command: Command): void {
  command
    .optionsGroup("Properties (they add up; the model's assertions and property process always count):")
    .option("--invariant <expr>", "a DVE expression that must always be true", repeatable(String))
    .option("--deadlock", "the system must never deadlock")
    .option("--ltl <formula>", "an LTL formula over DVE expressions", repeatable(String))
    .option("--ltl-file <file>", "the properties of a DiVinE .ltl file", repeatable(fileName))
    .option("--property <n>", "only this property of the file, counted from 1", repeatable(positiveInteger))
    .option("--fair", "assume that a process which stays enabled moves in the end");
}

export interface ReductionFlags extends MethodOptions {
  readonly reduce: NonNullable<PassOptions["reduce"]>;
}

function reductions(text: string): ReductionFlags["reduce"] {
  if (text === "none" || text === "auto") return text;
  return text.split(",").map((part) => {
    const name = REDUCTION_NAMES.find((known) => known === part.trim());
    if (!name) throw new InvalidArgumentError(`Give none, auto, or a list out of ${REDUCTION_NAMES.join(", ")}.`);
    return name;
  });
}

export function addReduction(command: Command, byDefault: "auto" | "none"): void {
  const description = `none, auto, or a list out of ${PASS_NAMES.join(", ")}`;
  command.optionsGroup("Reduction:").option("--reduce <names>", description, reductions, byDefault);
}

export interface SearchFlags {
  readonly threads?: number;
  readonly algorithm?: Algorithm;
  readonly maxStates?: number;
  readonly maxMemory?: number;
  readonly timeout?: number;
}

export function addSearch(command: Command): void {
  addLimits(command);
  command.addOption(
    new Option("--algorithm <name>", "how to look for accepting cycles").choices(Object.keys(CYCLE_SEARCHES)),
  );
  addExpertOptions(command);
}

function addExpertOptions(command: Command): void {
  const forExperts = [
    new Option(
      "--proviso <name>",
      `the cycle condition, where --reduce names a method (${METHODS.join(", ")}; lssa refines them)`,
    ).choices(PROVISOS),
    new Option("--under-approximate <name>", "search growing parts of the reduced system").choices(
      UNDER_APPROXIMATIONS,
    ),
    new Option("--seed <n>", "the order in which those parts grow").argParser(wholeNumber),
  ];
  command.option("--help-all", "also list the options for comparing search methods").on("option:help-all", () => {
    for (const option of forExperts) option.hideHelp(false);
    command.help();
  });
  for (const option of forExperts) command.addOption(option.hideHelp());
}

function wholeNumber(text: string): number {
  return text === "0" ? 0 : positiveInteger(text);
}

/** `timed` is what the timeout applies to, if not to the whole command. */
export function addLimits(command: Command, timed?: string): void {
  command
    .optionsGroup("Search:")
    .option("--threads <n>", "threads to use (default: one for each core)", positiveInteger)
    .option("--max-states <n>", "give up past this many states in one search", positiveInteger)
    .option("--max-memory <size>", "give up past this much memory for states, such as 512M or 8G", size);
  addTimeout(command, timed);
}

export function addTimeout(command: Command, timed?: string): void {
  command.option("--timeout <seconds>", `give up ${timed ? `on ${timed} ` : ""}after this long`, seconds);
}

export interface OutputFlags {
  readonly json?: boolean;
}

export interface ReportFlags {
  readonly report?: string;
}

export function addReport(command: Command): Command {
  return command.option("--report <file.html>", "also write a page on which to step through the traces", (path) => {
    if (path === "-") throw new InvalidArgumentError("A page cannot go to standard output.");
    return fileName(path);
  });
}

export function addOutput(command: Command): Command {
  return command.optionsGroup("Output:").option("--json", "print the result as JSON");
}

/** The options of the commands that search one model. */
export type SearchCommandFlags<Depth = number> = ModelFlags &
  MemoryFlags<Depth> &
  PropertyFlags &
  ReductionFlags &
  SearchFlags &
  OutputFlags;
