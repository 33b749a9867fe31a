// npm run soak -- [--minutes M] [--models N] [--seed S] [--also spin,ltsmin,divine,abc]
// The models have the seeds S, S + 1 and so on, so `--seed` with `--models 1` repeats any one of them.

import { parseArgs } from "node:util";
import { rangesOf } from "../../src/analysis/ranges.js";
import { layOut } from "../../src/engines/explicit/compiler/layout.js";
import { slotsOf } from "../../src/model/slots.js";
import { firstDepth } from "../../src/pipeline/deepening.js";
import { printModel } from "../../src/syntax/print.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { compare, type Comparison, type Disagreement, solve } from "./compare.js";
import { diceFor, drawProblem, inputsOf, type Problem } from "./problem.js";
import { shrink } from "./shrink.js";
import { otherPrograms, waysFor } from "./ways.js";

const text = { type: "string" } as const;
const { values } = parseArgs({ options: { minutes: text, models: text, seed: text, also: text } });
const models = Number(values.models ?? Infinity);
const minutes = Number(values.minutes ?? (values.models ? Infinity : 10));
const first = Number(values.seed ?? 1);
const programs = values.also?.split(",") ?? [];
if (!(models > 0 && minutes > 0 && Number.isSafeInteger(first))) {
  console.error("--minutes and --models take a number above 0, and --seed a whole number");
  process.exit(2);
}

const PROGRESS = 100;

const tally = new Map<string, number>();
const note = (what: string) => tally.set(what, (tally.get(what) ?? 0) + 1);

const WIDTHS = [
  [1, "1 word"],
  [2, "2 words"],
  [4, "3 or 4 words"],
  [8, "5 to 8 words"],
  [Infinity, "over 8 words"],
] as const;

/** Of a packed state, without reductions and automaton. */
function widthOf(problem: Problem): string {
  const [source, , settings] = inputsOf(problem);
  const { model } = insertBuffers(source, { memory: settings.memory!, depth: firstDepth(settings) });
  const { width } = layOut(slotsOf(model).all.map((_, slot) => rangesOf(model).slot(slot)));
  return WIDTHS.find(([most]) => width <= most)![1];
}

function record(problem: Problem, { answers, direct }: Comparison) {
  const { command, model, request, large } = problem;
  const [{ result }] = answers;
  note(`${command}${"verdict" in result ? `, ${result.verdict}` : ""}`);
  if (direct) note("against the direct semantics");
  if (large && result.states > 250_000) {
    note("with over 250,000 states");
    note(`with over 250,000 states of ${widthOf(problem)}`);
  }
  if (model.processes.some(({ clocks }) => clocks)) note("with clocks");
  for (const option of ["invariants", "deadlock", "ltl", "ctl", "fair", "splitAccesses"] as const) {
    if (request[option]) note(`with ${option}`);
  }
  if (answers.some(({ result }) => "properties" in result && JSON.stringify(result).includes('"proof"'))) {
    note("with a proof by summary");
  }
  for (const { result } of answers) note(`answers of ${result.engine}`);
}

async function report(seed: number, found: Problem, disagreement: Disagreement) {
  const { complaint, ways, detail } = disagreement;
  console.log(`\nSeed ${seed}: ${detail ?? complaint}`);
  const problem = found.large ? found : await shrink(found, disagreement);
  const { command, model, request } = problem;
  console.log(`${printModel(model)}\n${command} ${JSON.stringify({ ...request, overflow: model.overflow })}`);
  const shown = ["verdict", "exact", "depth", "states", "transitions", "deadlocks", "cost", "lowerBound", "minimum"];
  for (const way of ways) {
    const outcome = await solve(problem, way).then((result) => JSON.stringify(result, shown), String);
    console.log(`with ${JSON.stringify(way)}: ${outcome}`);
  }
}

const start = performance.now();
let [seed, compared, disagreements] = [first, 0, 0];

function finish(): never {
  console.log(`\nCompared ${compared} models, of the seeds ${first} to ${seed - 1}. Disagreements: ${disagreements}.`);
  for (const what of [...tally.keys()].sort()) console.log(`${String(tally.get(what)).padStart(9)}  ${what}`);
  process.exit(Number(disagreements > 0));
}

process.on("SIGINT", finish).on("SIGTERM", finish);
for (; seed < first + models && performance.now() - start < 60_000 * minutes; seed++) {
  const dice = diceFor(seed);
  const problem = drawProblem(dice);
  const comparison = await compare(problem, [...waysFor(problem, dice), ...otherPrograms(programs, problem, dice)]);
  const { answers, direct, disagreement } = comparison;
  if (answers.length + Number(direct) > 1) {
    record(problem, comparison);
    if (++compared % PROGRESS === 0) console.log(`${compared} models, to seed ${seed}`);
  }
  if (!disagreement) continue;
  disagreements++;
  await report(seed, problem, disagreement);
}
finish();
