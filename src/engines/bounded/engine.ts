// Bounded model checking: unroll the model's circuit, and ask a SAT solver for a frame that is bad.

import { setTimeout } from "node:timers/promises";
import type { Bit } from "../../circuit/aig.js";
import { buildCircuit, type Circuit } from "../../circuit/circuit.js";
import { heed, limitOf, LimitReached, phase, SLICE, type Supervision } from "../../model/phase.js";
import { NO_COUNTS, type SearchResult } from "../../results/search.js";
import type { Step } from "../../semantics/interpreter.js";
import type { Finding } from "../../semantics/trace.js";
import type { Limits } from "../budget.js";
import type { Engine, Job } from "../engine.js";
import { availableMemory, freeAddressSpace } from "../host.js";
import { FALSE, type Literal } from "./clauses.js";
import { DimacsSolver } from "./dimacs.js";
import { MiniSat } from "./minisat.js";
import { type BoundedOptions, DEFAULT_BOUND } from "./options.js";
import { type Plan, Shortener } from "./shorten.js";
import type { Solver } from "./solver.js";
import { Unrolling } from "./unrolling.js";

const NO_COUNTING = "the bounded engine looks for violations, and counts no states";

export const bounded: Engine<BoundedOptions> = {
  refusal({ order }, aim) {
    if (aim === "count") return NO_COUNTING;
    return order && `the bounded engine cannot use the reduction "${order.method}"; its own is --schedule twophase`;
  },
  takesAcceptanceSets: () => true,
  // Beside other engines it goes by its defaults, and so never starts a program.
  search: (job, limits, options) => search(job, limits, limits.turn ? {} : options),
  count: () => Promise.reject(new Error(NO_COUNTING)),
};

async function search(job: Job, limits: Limits, options: BoundedOptions): Promise<SearchResult> {
  const { bound = DEFAULT_BOUND } = options;
  const solver = startSolver(options, limits);
  let frames = 0;
  try {
    const [circuit, unrolling] = await phase("building the circuit", forBuilding(limits), () => {
      const built = buildCircuit(job.model, job.query, { ...options, keep: job.keep });
      return [built, new Unrolling(built)];
    });
    while (frames < bound) {
      const bytes = BYTES_PER_VARIABLE * unrolling.clauses.variables;
      await limits.turn?.({ states: 0, transitions: 0, depth: frames, bytes });
      const wanted = Math.min(bound, frames + Math.max(1, Math.floor(solver.stride * frames)));
      if (!limits.turn) limits.onPhase?.(`searching frame ${wanted}`);
      const inputs = await askUpTo(wanted, unrolling, solver, watchOverQuestion(limits));
      if (inputs) {
        const plan = planOf(circuit, inputs);
        const findings = [await shortened(job, plan, limits)];
        return { ...NO_COUNTS, verdict: "violated", findings, frames: plan.frames };
      }
      frames = wanted;
    }
    return { ...NO_COUNTS, verdict: "inconclusive", findings: [], frames, limit: "bound" };
  } catch (thrown) {
    return { ...NO_COUNTS, verdict: "inconclusive", findings: [], frames, limit: limitOf(thrown) };
  } finally {
    solver.close();
  }
}

/** Throws `LimitReached` when the work must end. */
type Watch = () => Promise<void>;

/** Unrolls to so many frames, and returns inputs that make one of the new ones bad, if there are any. */
async function askUpTo(
  frames: number,
  unrolling: Unrolling,
  solver: Solver,
  watch: Watch,
): Promise<Bit[][] | undefined> {
  const { clauses } = unrolling;
  const outputs: Literal[] = [];
  while (unrolling.frames < frames) {
    await watch();
    outputs.push(unrolling.extend());
  }
  const bad = clauses.any(outputs);
  if (bad === FALSE) return undefined;
  const goal = clauses.variable();
  clauses.add(-goal, bad);
  const solution = await watching(watch, solver.solve({ clauses: clauses.take(), variables: clauses.variables, goal }));
  clauses.add(-bad);
  return solution && unrolling.inputsIn(solution);
}

/** Roughly what a solver needs for a gate and its clauses. */
const BYTES_PER_VARIABLE = 250;

/** Beside other engines: the most microseconds of processor time for one question, and milliseconds for the circuit. */
const PATIENCE = { question: 1_000_000, building: 5000 };

/** Heeds the limits. A solver cannot pause, so a question that would hold up other engines for long ends this search. */
function watchOverQuestion(limits: Limits): Watch {
  const start = process.cpuUsage();
  return () => {
    if (limits.turn && process.cpuUsage(start).user > PATIENCE.question) throw new LimitReached("time");
    return heed(limits);
  };
}

function forBuilding(limits: Limits): Supervision {
  const { turn, deadline = Infinity } = limits;
  return turn ? { ...limits, deadline: Math.min(deadline, performance.now() + PATIENCE.building) } : limits;
}

/** The embedded solver has signed 32-bit addresses, and reserves its whole heap at the start. */
const LARGEST_HEAP = 2 ** 30;

function startSolver({ solver = "minisat" }: BoundedOptions, { maxMemory }: Limits): Solver {
  const bytes = maxMemory ?? 0.85 * availableMemory();
  if (solver !== "minisat") return new DimacsSolver(solver, bytes);
  return new MiniSat(Math.min(bytes, LARGEST_HEAP, freeAddressSpace() / 4));
}

async function watching<T>(watch: Watch, work: Promise<T>): Promise<T> {
  const done = work.then((result) => ({ result }));
  for (;;) {
    const outcome = await Promise.race([done, setTimeout(SLICE)]);
    if (outcome) return outcome.result;
    await watch();
  }
}

/** The steps that the circuit takes on these inputs, up to its first bad frame. Idle stages leave none. */
function planOf({ netlist, stages, inCycle, bad }: Circuit, inputs: readonly Bit[][]): Plan & { frames: number } {
  const steps: Step[] = [];
  let loop: number | undefined;
  let frames = 0;
  for (const valueOf of netlist.run(inputs)) {
    frames++;
    if (valueOf(inCycle)) loop ??= steps.length;
    for (const stage of stages) {
      const [step, edge] = [stage.steps, stage.edges].map((firings) => firings.find(({ fires }) => valueOf(fires)));
      if (step) steps.push({ moves: step.moves, property: edge?.moves[0] });
    }
    if (valueOf(bad)) break;
  }
  return { steps, loop, frames };
}

/** A limit only ends the shortening. */
async function shortened({ model, query }: Job, plan: Plan, limits: Limits): Promise<Finding> {
  const shortener = new Shortener(model, query, plan);
  await phase("shortening the trace", limits, () => shortener.shorten()).catch(limitOf);
  return shortener.finding;
}
