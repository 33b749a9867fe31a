// Every option, once. The command line, its help, the library's validation and the types of requests come from here.

import { Precision } from "../../transforms/store-buffers/summary/precision.js";
import { MAX_SLOTS } from "../../transforms/store-buffers/summary/queue.js";
import { type ChoiceOptions, kindsOf } from "../../transforms/synthesis/choices.js";
import type { RepairProgress } from "../../transforms/synthesis/rounds.js";
import { DEFAULT_SAFE_STEPS, DEFAULT_SCHEDULE, SCHEDULES } from "../circuit/options.js";
import { DEFAULT_BOUND, SOLVERS } from "../engines/bounded/options.js";
import type { Progress } from "../engines/budget.js";
import { type EngineName, ENGINES } from "../engines/engines.js";
import { ALGORITHMS } from "../engines/explicit/options.js";
import { BACKENDS } from "../engines/external/options.js";
import { METHODS, PROVISOS, UNDER_APPROXIMATIONS } from "../engines/methods.js";
import { ZONE_KINDS } from "../engines/zones/options.js";
import type { Warn } from "../model/diagnostic.js";
import { KINDS, type PlacementItem } from "../model/placement.js";
import { LITMUS_MEMORIES, WEAK_REMEDIES } from "../results/litmus.js";
import { flag, group, type Option } from "./option.js";
import type { Pass } from "./user-passes.js";
import {
  between,
  BYTES,
  commaListOf,
  costsOf,
  COUNT,
  DEFINITIONS,
  DURATION,
  either,
  FILE,
  INLINE,
  INTEGER,
  LIMIT,
  listOf,
  ofType,
  oneOf,
  PAGE,
  PATH,
  SECONDS,
  SWITCH,
} from "./values.js";

const SEARCHES = ["check", "repair", "explore"] as const;
const MODELS = [...SEARCHES, "transform"] as const;
const ALL = [...MODELS, "litmus"] as const;

const PASS_NAMES = ["static", "dead", "stale", "slice", "private"] as const;
const REDUCTION_NAMES = [...PASS_NAMES, ...METHODS, "lssa"] as const;
export type ReductionName = (typeof REDUCTION_NAMES)[number];

/** A drawing shows the placement, with buffers or without. */
const withoutBuffers: Option["idle"] = ({ settings: { memory, to, compare } }) =>
  memory === "sc" && to !== "dot" && !compare && ["on a model without buffers", "add --memory tso or --memory pso"];

const onlyCounted: Option["idle"] = ({ command, settings: { reduce } }) =>
  command === "explore" && reduce === "none" && ["when states are only counted", "check gives a verdict"];

const withoutSummary: Option["idle"] = ({ settings: { depth } }) =>
  depth !== "unbounded" && ["on buffers of a fixed depth", "add --depth unbounded"];

/** A litmus test turns the models of its architecture into a pass, so the pipeline never meets them. */
const ANY_MEMORY = { value: oneOf(...LITMUS_MEMORIES) };

const USING = "atomic, fence, sfence, a list of these, or both for atomic,fence";

const REPAIR = group(
  { group: "Repair:", commands: ["repair", "litmus"] },
  {
    repair: flag("--repair", SWITCH, "add the cheapest barriers that forbid the outcome", {
      commands: ["litmus"],
    }),
    weaken: flag("--weaken", SWITCH, "replace a test's barriers by the cheapest that will do", {
      commands: ["litmus"],
      implies: "repair",
    }),
    using: flag(
      "--using <items>",
      either(oneOf(...KINDS, "both"), commaListOf(oneOf(...KINDS)), USING),
      "what to place: atomic, fence, sfence, or a list",
      {
        default: "atomic",
        for: {
          litmus: {
            help: "what to place",
            byDefault: "fence, on AArch64 both",
            value: oneOf("atomic", "fence", "both"),
            default: undefined,
            implies: "repair",
          },
        },
      },
    ),
    count: flag("--count <unit>", oneOf("step", "code"), "count items on steps, or places in the code", {
      default: "step",
      commands: ["repair"],
    }),
    strategy: flag("--strategy <name>", oneOf("minimum", "hazard"), "find a proved minimum, or follow a heuristic", {
      default: "minimum",
      commands: ["repair"],
    }),
    costs: flag("--cost <kind=N,...>", costsOf(...KINDS), "what each kind of item costs (default: 1)", {
      for: {
        litmus: {
          help: "what each item costs, such as dmb.sy=9 (default on x86: fence=3,sfence=2,atomic=3)",
          value: costsOf(...KINDS, ...WEAK_REMEDIES),
          implies: "repair",
        },
      },
      idle: ({ command, settings: { costs, using = "fence" } }) => {
        const used = kindsOf(using as ChoiceOptions["using"]);
        if (command === "litmus" && used.includes("fence")) used.push("sfence");
        const unused = KINDS.find((kind) => kind in (costs as object) && !used.includes(kind));
        return (
          !!unused && [
            `on ${unused} with --using ${using}`,
            `add --using ${command === "litmus" ? "both" : [...used, unused]}`,
          ]
        );
      },
    }),
    all: flag("--all", SWITCH, "list every cheapest placement", { for: { litmus: { implies: "repair" } } }),
    explain: flag("--explain", SWITCH, "show the violation that each item prevents", {
      commands: ["repair", "transform"],
      for: { transform: { group: "Reduction:", help: "say on standard error what each reduction did, and why" } },
      idle: ({ command, settings: { reduce } }) =>
        command === "transform" && reduce === "none" && ["without reductions", "add --reduce auto"],
    }),
    /** Is called in each round. */
    onRound: { value: ofType<(progress: RepairProgress) => void>("function"), commands: ["repair"] },
  },
);

const PROPERTIES = group(
  { group: "Properties, which add up with those of the model:", commands: MODELS },
  {
    invariants: flag("--invariant <expr>", listOf(INLINE), "a DVE expression that must always be true", {
      idle: onlyCounted,
    }),
    deadlock: flag("--deadlock", SWITCH, "the system must never deadlock", { idle: onlyCounted }),
    ltl: flag("--ltl <formula>", listOf(INLINE), "an LTL formula over DVE expressions"),
    ctl: flag("--ctl <formula>", listOf(INLINE), "a CTL formula, such as 'AG EF P.CS'", { commands: ["check"] }),
    /** In the library, its contents. */
    ltlFile: flag(
      "--ltl-file <file>",
      { ...either(listOf(FILE), FILE), read: listOf(FILE).read as never },
      "the properties of a DiVinE .ltl file",
    ),
    property: flag("--property <n>", listOf(COUNT), "only this property of the file, counted from 1"),
    fair: flag("--fair", SWITCH, "assume weak fairness for each process", {
      idle: ({ temporal }) =>
        !temporal && ["without a formula or a property process", "give a formula with --ltl or --ltl-file"],
    }),
  },
);

const MEMORY = group(
  { group: "Memory:", commands: MODELS, idle: withoutBuffers },
  {
    memory: flag("--memory <model>", oneOf("sc", "tso", "pso"), "memory", {
      default: "sc",
      commands: ALL,
      for: {
        check: ANY_MEMORY,
        explore: ANY_MEMORY,
        transform: ANY_MEMORY,
        repair: { default: "pso" },
        litmus: {
          ...ANY_MEMORY,
          default: undefined,
          byDefault: "that of the test's architecture",
        },
      },
      idle: undefined,
    }),
    /** `auto` goes on until there is a violation, an exact "holds" or a limit. To a search, `unbounded` is the same. */
    depth: flag("--depth <k|auto>", either(COUNT, oneOf("auto", "unbounded")), "entries in a store queue", {
      byDefault: "1 for pso, 2 for tso, then some work on any length",
      commands: ALL,
      for: {
        explore: {
          flag: "--depth <k>",
          byDefault: "1 for pso, 2 for tso",
          value: COUNT,
        },
        transform: {
          flag: "--depth <k|unbounded>",
          help: "entries in a store queue, or a summary of any length",
          byDefault: "1 for pso, 2 for tso",
          value: either(COUNT, oneOf("unbounded")),
        },
        litmus: { byDefault: "as many as the test needs" },
      },
    }),
    precision: flag(
      "--precision <level>",
      between(0, Precision.FINEST),
      "how finely a summary tells stores apart (default: 2)",
      {
        commands: ["transform"],
        idle: withoutSummary,
      },
    ),
    slots: flag(
      "--slots <n>",
      between(1, MAX_SLOTS),
      `the most different stores in a summary (default: ${MAX_SLOTS})`,
      {
        commands: ["transform"],
        idle: withoutSummary,
      },
    ),
    unroll: flag("--unroll <n>", COUNT, "jumps back to one label, in a litmus test that is reordered (default: 2)", {
      commands: ["check", "explore", "transform", "litmus"],
      idle: undefined,
    }),
    /** In the library, items or the contents of a placement file. */
    placement: flag(
      "--placement <file>",
      either(FILE, listOf(ofType<PlacementItem>("object"))),
      "atomic writes and fences to apply",
    ),
    flushWithin: flag("--flush-within <time>", DURATION, "every buffered store reaches memory within this time"),
    atomicRmw: flag("--atomic-rmw", SWITCH, "make a transition that reads and writes one global a locked instruction"),
    splitAccesses: flag("--split-accesses", SWITCH, "make one shared access in a step, from left to right", {
      idle: undefined,
    }),
    encoding: flag("--encoding <form>", oneOf("linear", "split"), "how buffered reads are written"),
  },
);

/** The library gives these to `parse`. */
export const READING = group(
  { group: "Model:", commands: MODELS, commandLineOnly: true },
  {
    defines: flag("-D, --define <name=value>", DEFINITIONS, "set a parameter of an .mdve model"),
    overflow: flag("--overflow <mode>", oneOf("error", "wrap"), "what a value too large for its variable does", {
      byDefault: "error",
    }),
  },
);

const REDUCTION = group(
  { group: "Reduction:", commands: SEARCHES },
  {
    reduce: flag(
      "--reduce <names>",
      either(
        oneOf("none", "auto"),
        commaListOf(oneOf(...REDUCTION_NAMES)),
        `none, auto, or a list out of ${REDUCTION_NAMES.join(", ")}`,
      ),
      `none, auto, or a list out of ${PASS_NAMES.join(", ")}`,
      {
        default: "auto",
        commands: MODELS,
        for: { explore: { default: "none" }, transform: { default: "none" } },
      },
    ),
    proviso: flag(
      "--proviso <name>",
      oneOf(...PROVISOS),
      `the cycle condition, where --reduce names a method (${METHODS.join(", ")}; lssa refines them)`,
      {
        idle: ({ command, settings: { reduce } }) =>
          command === "repair" &&
          reduce === "auto" && ["on a repair's small searches under --reduce auto", "add --reduce stubborn"],
      },
    ),
    underApproximate: flag(
      "--under-approximate <name>",
      oneOf(...UNDER_APPROXIMATIONS),
      "search growing parts of the reduced system",
    ),
    seed: flag("--seed <n>", INTEGER, "the order in which those parts grow", {
      idle: ({ settings }) => !settings.underApproximate && ["without --under-approximate", "leave it out"],
    }),
  },
);

const SEARCH = group(
  { group: "Search:", commands: [...SEARCHES, "litmus"] },
  {
    engine: flag("--engine <name>", oneOf("auto", ...(Object.keys(ENGINES) as EngineName[])), "what searches", {
      default: "auto",
      commands: SEARCHES,
    }),
    zones: flag("--zones <time>", oneOf(...ZONE_KINDS), "one time for all processes, or one for each", {
      byDefault: "by the model",
      commands: SEARCHES,
      idle: ({ settings: { engine } }) =>
        engine !== "auto" && engine !== "zones" && ["on this engine", "add --engine zones"],
    }),
    threads: flag("--threads <n>", COUNT, "threads to use (default: one for each core)"),
    maxStates: flag("--max-states <n>", LIMIT, "give up past this many states in one search"),
    /** In bytes. */
    maxMemory: flag("--max-memory <size>", BYTES, "give up past this much memory for states, such as 512M or 8G"),
    /** In seconds. */
    timeout: flag("--timeout <seconds>", SECONDS, "give up after this long", {
      commands: ALL,
      for: { litmus: { help: "give up on each test after this long" }, transform: { group: "Limits:" } },
    }),
    algorithm: flag("--algorithm <name>", oneOf(...ALGORITHMS), "how to look for accepting cycles", {
      commands: SEARCHES,
      idle: ({ command, cyclic }) =>
        (command === "explore" || !cyclic?.()) && ["where no cycle is looked for", "it is for checks of liveness"],
    }),
  },
);

const withoutCircuit: Option["idle"] = ({ command, settings: { engine, to } }) =>
  command === "transform"
    ? to !== "aiger" && ["on this format", "add --to aiger"]
    : engine !== "bounded" && ["on this engine", "add --engine bounded"];

const BOUNDED = group(
  { group: "Bounded checking and circuits:", commands: ["check", "repair"], idle: withoutCircuit },
  {
    schedule: flag("--schedule <name>", oneOf(...SCHEDULES), "the steps of one frame", {
      byDefault: DEFAULT_SCHEDULE,
      commands: ["check", "repair", "transform"],
    }),
    safeSteps: flag(
      "--safe-steps <n>",
      COUNT,
      `for each process in a frame of twophase (default: ${DEFAULT_SAFE_STEPS})`,
      {
        commands: ["check", "repair", "transform"],
        idle: (situation) =>
          withoutCircuit(situation) ||
          (situation.settings.schedule !== "twophase" && ["on this schedule", "add --schedule twophase"]),
      },
    ),
    bound: flag("--bound <k>", COUNT, `give up past this many frames (default: ${DEFAULT_BOUND})`),
    solver: flag("--solver <name>", oneOf(...SOLVERS), "the SAT solver, of which minisat is built in", {
      byDefault: "minisat",
    }),
  },
);

const OTHER_PROGRAMS = group(
  { group: "Search:", commands: SEARCHES },
  {
    launcher: flag("--launcher <command>", PATH, "what starts LTSmin's ranks, such as 'mpirun -n 16' or srun", {
      idle: withoutEngine("ltsmin"),
    }),
    backend: flag("--backend <name>", oneOf(...BACKENDS), "LTSmin's tool", {
      byDefault: "mc, or dist with a launcher",
      idle: withoutEngine("ltsmin"),
    }),
    workDir: flag("--work-dir <folder>", PATH, "where another program's files go; all ranks must see it", {
      idle: withoutEngine("ltsmin", "spin", "divine"),
    }),
  },
);

function withoutEngine(...names: string[]): Option["idle"] {
  return ({ settings }) => !names.includes(String(settings.engine)) && ["on this engine", `add --engine ${names[0]}`];
}

const LIBRARY = group(
  { commands: ALL },
  {
    /** These run first. Properties, placements and traces speak of the model that they return. */
    passes: { value: listOf(ofType<Pass>("function")), commands: MODELS },
    /** Aborting ends the work with the verdict "inconclusive" and the figures so far. */
    signal: { value: ofType<AbortSignal>("object") },
    onProgress: { value: ofType<(progress: Progress) => void>("function") },
    onPhase: { value: ofType<(name: string) => void>("function") },
    onWarning: { value: ofType<Warn>("function") },
  },
);

const OUTPUT = group(
  { group: "Output:", commandLineOnly: true },
  {
    json: flag("--json", SWITCH, "print the result as JSON", { commands: [...SEARCHES, "litmus"] }),
    output: flag("-o, --output <file>", PATH, "write the model here", {
      commands: ["repair", "transform", "litmus"],
      for: {
        repair: { help: "write the placement here; - prints it alone" },
        litmus: { help: "write the repaired tests to this file or folder" },
      },
    }),
    to: flag("--to <format>", oneOf("dve", "promela", "pins", "aiger", "dot"), "the language to print", {
      byDefault: "by the name of the output, else dve",
      commands: ["transform"],
    }),
    keepClocks: flag("--keep-clocks", SWITCH, "print a timed model with its clocks, and not with counters and ticks", {
      commands: ["transform"],
      commandLineOnly: false,
    }),
    ltlOut: flag("--ltl-out <file>", PATH, "write the formulas, with fairness added, here in place of embedding them", {
      commands: ["transform"],
    }),
    compare: flag("--compare", SWITCH, "set the memory models side by side", {
      conflicts: "repair",
      commands: ["litmus"],
      commandLineOnly: false,
    }),
    trace: flag("--trace", SWITCH, "show a run to the outcome in the condition", {
      commands: ["litmus"],
      commandLineOnly: false,
    }),
    graph: flag("--graph <file>", PATH, "draw a small state space, as .dot or .svg; - prints DOT", {
      commands: ["explore"],
    }),
    report: flag("--report <file.html>", PAGE, "also write a page for stepping through the traces", {
      commands: ["check", "repair", "litmus"],
    }),
    write: flag("--write", SWITCH, "rewrite the files in place", {
      conflicts: "check",
      commands: ["fmt", "repair"],
      for: { repair: { help: "put the placement into the model, as annotations" } },
    }),
    check: flag("--check", SWITCH, "list the files that are not formatted, and exit with 1 if there are any", {
      commands: ["fmt"],
    }),
  },
);

export const OPTIONS = {
  ...REPAIR,
  ...PROPERTIES,
  ...MEMORY,
  ...READING,
  ...REDUCTION,
  ...SEARCH,
  ...BOUNDED,
  ...OTHER_PROGRAMS,
  ...LIBRARY,
  ...OUTPUT,
};
