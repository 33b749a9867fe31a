// The check of a CTL formula. A bound on the buffers takes runs away, which can make such a formula true or false. So a
// verdict is exact only if no step met the bound, or if one real run shows the whole violation.

import type { Buffered } from "../../transforms/store-buffers/insert.js";
import { sensitivityOf, sift } from "../../transforms/store-buffers/losses.js";
import { keepFor, type Obligation } from "../analysis/obligation.js";
import type { Branching } from "../engines/engine.js";
import { withoutProperty } from "../ltl/attach.js";
import { conditionsOf, negation } from "../ltl/ctl.js";
import { provenByRun } from "../ltl/evaluate-ctl.js";
import { binary, buildProcess, literal, TRUE } from "../model/build.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import { canFail } from "../model/failure.js";
import type { Model } from "../model/model.js";
import { freshNames } from "../model/names.js";
import { limitOf, phase } from "../model/phase.js";
import { someCommitted } from "../model/readiness.js";
import { slotsOf } from "../model/slots.js";
import { rewrite } from "../model/traverse.js";
import { Interpreter } from "../semantics/interpreter.js";
import { lift } from "../semantics/lift.js";
import { meetsAcceptance, replayPath, unsafeEnd } from "../semantics/replay.js";
import { type Counterexample, type Finding, isWhole, type Query } from "../semantics/trace.js";
import { Allowance, deepen, firstDepth, type Question } from "./deepening.js";
import { unlessHidden } from "./hidden.js";
import { cutShort, type Settled } from "./outcome.js";
import { assumeFairness, bufferAndReduce, type Passes, type Reduced } from "./passes.js";
import { withClocks } from "./replay.js";
import type { Settings, SettingsAtDepth } from "./settings.js";
import { type Attempt, choose, refuseUnfit } from "./strategy.js";

const BOUNDED =
  "No single run shows this violation, and some steps met a full queue. With longer buffers the formula may hold.";

/** Long queues make large diagrams even of few states, and a loop without a fence fills any queue. */
const UNASKED_ENTRIES = 3;

/** Unless a depth is given, the buffers grow until the verdict is exact, or the work that is allowed runs out. */
export async function checkBranching(obligation: Obligation, settings: Settings): Promise<Settled> {
  refuseOptions(settings);
  const at: Search = (more) => decide(obligation, { ...settings, ...more, engine: "symbolic" });
  const first = await at({ depth: firstDepth(settings) });
  const settled = typeof settings.depth === "number" || !restsOnBound(first);
  return unlessHidden(settled ? first : await goDeeper(first, at, settings), at);
}

type Search = (more: Pick<SettingsAtDepth, "memory" | "maxStates"> & { readonly depth: number }) => Promise<Settled>;

function restsOnBound({ verdict, boundMet, caveat, doubt }: Settled): boolean {
  return verdict === "holds" ? boundMet : !!caveat || doubt === "replaced";
}

async function goDeeper(first: Settled, at: Search, settings: Settings): Promise<Settled> {
  const answers = [first];
  let last = first;
  const question: Question = async ({ depth, maxStates }) => {
    const { states, limit } = (last = await at({ depth, maxStates }));
    if (!limit) answers.push(last);
    return { states, limit, settles: !limit && !restsOnBound(last) };
  };
  const { obligation, states, buffered } = first;
  const allowance = new Allowance(obligation.model, states, settings);
  // A summary has more runs than the real queues, which can make a formula true.
  const scope = { summarise: false, deepest: settings.depth ? Infinity : firstDepth(settings) + UNASKED_ENTRIES };
  const { limit } = await deepen(question, { depth: buffered.options.depth, states }, allowance, scope);
  if (!limit) return last;
  const allHold = answers.every(({ verdict }) => verdict === "holds");
  const holdsToDepth = allHold ? answers.at(-1)!.buffered.options.depth : undefined;
  if (limit === "depth" && settings.depth) return { ...last, holdsToDepth, tooShallow: true };
  if (limit !== "depth" && settings.depth) return { ...last, verdict: "inconclusive", limit, holdsToDepth };
  // The deepest verdict is the nearest to the truth. It is told at the least depth from which on it stood.
  const changed = answers.findLastIndex(({ verdict }) => verdict !== answers.at(-1)!.verdict);
  return { ...answers[changed + 1], holdsToDepth, unfinished: true };
}

function refuseOptions({ engine = "auto", reduce = "none" }: Settings): void {
  if (engine !== "auto" && engine !== "symbolic") refuseUnfit("only the symbolic engine checks CTL");
  if (typeof reduce === "string" || !reduce.includes("static")) return;
  const reason = 'the reduction "static" does not keep the branches that CTL speaks of';
  throw new InputError(error("unsound-reduction", reason, undefined, "--reduce auto applies the sound ones"));
}

function decide(obligation: Obligation, settings: SettingsAtDepth): Promise<Settled> {
  const formula = obligation.ctl!;
  const keep = keepFor(obligation, settings.memory);
  const search = async ({ reduced, engine, order, budget }: Attempt): Promise<Settled> => {
    const { buffered } = reduced;
    const { model, fairness } = await phase("attaching the property", budget, () => fairPaths(reduced, obligation));
    const failing = conditionsOf(formula).filter((condition) => canFail(condition, slotsOf(model)));
    const query = { invariants: failing.map((condition) => binary(condition, "or", TRUE)), deadlock: false };
    const job = { model, query, order, branching: { formula, fairness } };
    refuseUnfit(engine.refusal(job, "search", settings));
    const found = await engine.search(job, budget, settings);
    const settled = { ...found, counterexamples: [], obligation, buffered, wholeSystem: true };
    if (found.verdict !== "violated") return settled;
    const one = await phase("replaying the trace", budget, () =>
      withClocks(buffered, replay(job, buffered, found.findings[0])),
    );
    const sifted = sift({ buffered, counterexamples: [one] }, sensitivityOf(obligation));
    return { ...settled, ...sifted, caveat: !isWhole(one) && found.boundMet ? BOUNDED : undefined };
  };
  const passes: Passes = (reduce) => bufferAndReduce(obligation.model, keep, { ...settings, reduce });
  return choose({ ...obligation, passes, search }, settings).catch((thrown: unknown) =>
    cutShort(obligation, settings, limitOf(thrown)),
  );
}

/**
 * The fairness of LTL, and the model with its marks. It is asked for beside an automaton that accepts every run, since
 * that is where it guesses whether a run stays committed for good. Each guess becomes one way to be fair.
 */
function fairPaths(reduced: Reduced, { liveness, fair }: Obligation): { model: Model } & Pick<Branching, "fairness"> {
  if (!liveness) return { model: reduced.model, fairness: [] };
  const name = freshNames(reduced.model)("every_run");
  const loop = { from: name, to: name, effect: [], origin: { kind: "generated" } } as const;
  const property = buildProcess({ name, states: [name], accepting: [name], transitions: [loop] });
  const product = assumeFairness({ ...reduced.model, property }, reduced.buffered, fair);
  const given = (state: string, condition: Expr): Expr =>
    rewrite(condition, (node) =>
      node.kind === "state" && node.process === name ? literal(+(node.state === state)) : node,
    );
  return {
    model: { ...product, property: undefined, acceptance: [] },
    fairness: product.property!.states.map((state) => ({
      within: state === name ? TRUE : someCommitted(product),
      acceptance: product.acceptance.map(({ states }) => given(state, states)),
    })),
  };
}

/** The interpreter confirms each step, the fairness of a cycle, and whether the run alone proves the violation. */
function replay(
  { model, query, branching }: { model: Model; query: Query; branching: Branching },
  buffered: Buffered,
  { states, marks, loop }: Finding,
): Counterexample {
  const system = withoutProperty(buffered.model);
  const found = { ...replayPath(model, states, marks), loop };
  const unsafe = loop === undefined && unsafeEnd(model, query, found);
  if (unsafe) return { cause: unsafe.cause, trace: lift(system, unsafe.trace) };
  const interpreter = new Interpreter(model);
  const holds = (condition: Expr, at: number): boolean => interpreter.evaluate(condition, states[at]) !== 0;
  const isFair = ({ within, acceptance }: Branching["fairness"][number]): boolean =>
    states.every((_, at) => at < loop! || holds(within, at)) && meetsAcceptance(interpreter, acceptance, found);
  if (loop !== undefined && !branching.fairness.some(isFair)) throw new Error("A lasso is not fair.");
  const length = states.length - Number(loop !== undefined);
  const whole = provenByRun(negation(branching.formula), length, loop, holds);
  return { cause: { kind: "ctl", whole }, trace: lift(system, found) };
}
