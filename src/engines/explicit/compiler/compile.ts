// Compiles a model to WebAssembly that expands a batch of packed states. No name from the model reaches the code.

import { inState, not } from "../../../model/build.js";
import type { Expr } from "../../../model/expression.js";
import type { Model, Process } from "../../../model/model.js";
import { LimitReached } from "../../../model/phase.js";
import { allProcesses } from "../../../model/traverse.js";
import type { Query } from "../../../semantics/trace.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import { mostFromOneState, systemBranching } from "./branching.js";
import { Context } from "./context.js";
import { decide } from "./decide.js";
import { Filtering } from "./filtering.js";
import type { Layout } from "./layout.js";
import { Lean } from "./lean.js";
import { FIRST, OUT, SECOND, SOURCE } from "./module.js";
import { acceptanceLabels, productSuccessors } from "./product.js";
import { batchFor, Label, type Program, Report, USUAL_BRANCHING } from "./protocol.js";
import { recentWords, sieve } from "./sieve.js";
import { SystemCompiler } from "./system.js";

/**
 * Without a query, assertions are not tested. With conditions, which must not fail, the host can filter the steps. Without
 * those and without a property process, it can make the search edge-lean.
 */
export function compile(model: Model, layout: Layout, query?: Query, conditions?: readonly Expr[]): Program {
  const context = new Context(model, layout);
  const { module, stride, markWords } = context;
  const { property } = model;
  const branching = systemBranching(model);
  const filtering = conditions && new Filtering(context, conditions, branching);
  const batch = batchFor(stride);
  const capacity = USUAL_BRANCHING * batch + branching * (property ? mostFromOneState(property.transitions) + 1 : 1);
  const lean = property || filtering ? undefined : new Lean(context, 4 * stride * capacity);
  const system = new SystemCompiler(context, filtering, lean);
  const boundKnown = module.allocate(1);
  const expandSystem = [
    query ? safetyLabels(context, query) : [],
    w.when(w.isZero(w.word(boundKnown).get), claimLabels(context, "bounds", Label.BOUND_MET)),
    property ? acceptanceLabels(context, property) : [],
    system.successors(),
  ];
  const expandProduct = property && productSuccessors(context, system, property);

  const records = (count: number): number => module.allocate(stride * count);
  const [reports, sources] = [module.allocate(Report.SIZE * batch), records(batch)];
  const [batchLabels, recent] = [module.allocate(1), module.allocate(recentWords(layout))];
  const ranks = module.allocate(capacity / 4);
  // The scratch records hold the system's successors in a product, and the ranks in an edge-lean search.
  const [scratch, successors] = [records(property ? branching : lean ? capacity : 0), records(capacity)];
  if (module.bytes >= 2 ** 32) throw new LimitReached("memory");

  const [start, leftBefore] = [module.spare(0), module.spare(1)];
  const allSuccessors = module.outline(module.sequence(expandSystem));
  const successorsOfSystem = filtering?.around(allSuccessors, start) ?? allSuccessors;
  const unbuilt = lean
    ? w.or(context.failedSteps.get, w.ne(lean.leftOut.get, leftBefore.get))
    : context.failedSteps.get;
  const labelIfNone = (label: number): Code =>
    w.when(w.isZero(w.or(w.ne(OUT.get, start.get), unbuilt)), context.label(label));
  const expandState = expandProduct
    ? [
        [start.set(w.constant(scratch)), module.spare(1).set(OUT.get), OUT.set(start.get)],
        [successorsOfSystem, labelIfNone(Label.DEADLOCK)],
        [FIRST.set(start.get), SECOND.set(OUT.get), start.set(module.spare(1).get), OUT.set(start.get)],
        [module.outline(expandProduct), labelIfNone(Label.STUCK)],
      ]
    : [
        start.set(OUT.get),
        lean ? leftBefore.set(lean.leftOut.get) : [],
        successorsOfSystem,
        labelIfNone(Label.DEADLOCK | Label.STUCK),
      ];
  module.export("expand", batchLoop(context, expandState, { sources, reports, successors, batchLabels }, lean));
  module.export("sift", sieve(context, { successors, recent, ranks }, lean));

  const { moves, truths } = filtering ?? { moves: 0, truths: 0 };
  const bytes = {
    sources,
    reports,
    scratch,
    successors,
    batchLabels,
    boundKnown,
    moves,
    truths,
    ranks,
    ...(lean?.at ?? { needless: 0, arrivals: 0, leftOut: 0 }),
    failures: context.failures,
  };
  return {
    module: module.compile(),
    bytes: module.bytes,
    addresses: Object.fromEntries(Object.entries(bytes).map(([name, address]) => [name, address / 4])) as typeof bytes,
    width: layout.width,
    markWords,
    stride,
    needless: lean?.needless,
    batch,
    capacity,
  };
}

/** A function from the number of sources to the number that it expanded, which is at least one. */
function batchLoop(
  context: Context,
  expandState: Code,
  at: Record<"sources" | "reports" | "successors" | "batchLabels", number>,
  lean?: Lean,
): number {
  const { module, labels, failedSteps } = context;
  const [wanted, done] = [module.spare(2), module.spare(3)];
  const batchLabels = w.word(at.batchLabels);
  const recordBytes = 4 * context.stride;
  const report = (field: number, value: Code): Code =>
    w.store(w.mul(done.get, w.constant(4 * Report.SIZE)), at.reports + 4 * field, value);
  const body = [
    [labels.set(w.constant(0)), failedSteps.set(w.constant(0))],
    lean?.enter(done.get) ?? [],
    expandState,
    report(Report.END, w.div(w.plus(OUT.get, -at.successors), w.constant(recordBytes))),
    report(Report.LABELS, labels.get),
    batchLabels.set(w.or(batchLabels.get, labels.get)),
    report(Report.FAILED_STEPS, failedSteps.get),
    [done.set(w.plus(done.get, 1)), SOURCE.set(w.plus(SOURCE.get, recordBytes))],
  ];
  const room = w.below(OUT.get, w.constant(at.successors + USUAL_BRANCHING * batchFor(context.stride) * recordBytes));
  const start = [wanted.set(SOURCE.get), SOURCE.set(w.constant(at.sources)), OUT.set(w.constant(at.successors))];
  return module.define(
    [
      context.values.forget(),
      batchLabels.set(w.constant(0)),
      lean?.leftOut.set(w.constant(0)) ?? [],
      start,
      w.doWhile(body, w.and(w.below(done.get, wanted.get), room)),
    ],
    done.get,
  );
}

function safetyLabels(context: Context, { invariants }: Query): Code {
  const broken = invariants.map((invariant) => [not(invariant)]);
  return [labelWhen(context, broken, Label.UNSAFE), claimLabels(context, "assertions", Label.UNSAFE)];
}

function claimLabels(context: Context, kind: "assertions" | "bounds", label: number): Code {
  const broken = (process: Process): Expr[][] =>
    process[kind].map(({ state, condition }) => [inState(process.name, state), not(condition)]);
  return context.module.sequence(
    allProcesses(context.model).map((process) => labelWhen(context, broken(process), label)),
  );
}

function labelWhen(context: Context, cases: readonly Expr[][], label: number): Code {
  const action = (): Code => [context.label(label), context.fields.failure.set(w.constant(0))];
  return decide(
    context,
    cases.map((conditions) => ({ conditions, action })),
  );
}
