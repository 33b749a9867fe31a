// Splits what a transition waits for into conditions, and finds who can make each of them true or false.

import { AbstractEvaluator, type Knowledge, learn, link, NOTHING_KNOWN } from "../../../analysis/abstract-evaluator.js";
import type { Footprint } from "../../../analysis/footprint.js";
import { point } from "../../../analysis/interval.js";
import type { Location } from "../../../analysis/location.js";
import { rangesOf } from "../../../analysis/ranges.js";
import { all, inState, not } from "../../../model/build.js";
import type { Expr } from "../../../model/expression.js";
import { canFail, succeeds } from "../../../model/failure.js";
import type { Assertion, Model, Process } from "../../../model/model.js";
import { bufferAllows, guardPasses } from "../../../model/readiness.js";
import { type Slots, slotsOf } from "../../../model/slots.js";
import { conjuncts, subexpressions } from "../../../model/traverse.js";
import { type Term, Terms } from "../compiler/terms.js";

/** Past this many expression nodes evaluated, whoever writes what a condition reads may change it either way. */
const MOST_WORK = 400_000;

/** Numbers conditions, none of which can fail. */
export class Guards {
  readonly conditions: Expr[] = [];
  private readonly slots: Slots;
  private readonly terms: Terms;
  private readonly numbers = new Map<Term, number>();
  private readonly evaluator: AbstractEvaluator;
  private readonly aftermaths = new Map<Footprint, Knowledge>();
  private work = 0;

  constructor(private readonly model: Model) {
    const ranges = rangesOf(model);
    this.slots = slotsOf(model);
    this.terms = new Terms(this.slots);
    this.evaluator = new AbstractEvaluator(this.slots, (slot) => ranges.slot(slot));
  }

  /** The transition can go exactly where all of these hold, but for commitment and partners. The first is its state. */
  ofTransition({ process, transition, guard, rendezvous }: Footprint): number[] {
    const parts = conjuncts(transition.guard);
    // A guard that fails counts as true, so a part that comes after a possible failure proves nothing by itself.
    const risky = guard.fails ? parts.findIndex((part) => canFail(part, this.slots)) : -1;
    const rest = risky < 0 ? [] : parts.splice(risky);
    const own = parts.filter((part) => isOwn(part, process));
    return this.numbered([
      inState(process.name, transition.from),
      ...(transition.sync && !rendezvous ? [bufferAllows(this.model, transition.sync)] : []),
      ...parts.filter((part) => !own.includes(part)).map((part) => this.holds(part)),
      ...(own.length > 0
        ? [all([inState(process.name, transition.from), ...own.map((part) => this.holds(part))])]
        : []),
      ...(risky < 0 ? [] : [guardPasses(this.model, { ...transition, guard: all(rest) })]),
    ]);
  }

  /** Where the claim is broken. */
  ofClaim(process: Process, { state, condition }: Assertion): number[] {
    return this.numbered([inState(process.name, state), not(this.holds(condition))]);
  }

  reads(condition: number): readonly Location[] {
    return rangesOf(this.model).evaluate(this.conditions[condition]).reads;
  }

  /** What the condition may be worth just after the transition. */
  after(footprint: Footprint, condition: number): { mayHold: boolean; mayNotHold: boolean } {
    const { evaluator, conditions } = this;
    const expr = conditions[condition];
    if (expr.kind !== "state") this.work += this.terms.of(expr).size;
    if (expr.kind !== "state" && this.work > MOST_WORK) return { mayHold: true, mayNotHold: true };
    if (!this.aftermaths.has(footprint)) this.aftermaths.set(footprint, this.aftermath(footprint));
    evaluator.known = this.aftermaths.get(footprint)!;
    evaluator.reads = [];
    const { yes, no } = evaluator.split(expr);
    return { mayHold: yes !== undefined, mayNotHold: no !== undefined };
  }

  /** A partner in a rendezvous may change what the guard has said of globals. */
  private aftermath({ process, transition, transfer, effect, rendezvous }: Footprint): Knowledge {
    const { guard, to, sync } = transition;
    const { slot, stateIndex } = this.slots.process(process.name);
    const passed = conjuncts(guard).filter((part) => !rendezvous || isOwn(part, process));
    this.evaluator.known = NOTHING_KNOWN;
    let known = learn(this.evaluator.split(all(passed)).yes ?? NOTHING_KNOWN, slot, point(stateIndex.get(to)!));
    if (sync && !rendezvous) {
      const { channel, slot: length } = this.slots.channel(sync.channel);
      const min = Number(sync.kind === "send");
      known = learn(known, length, { min, max: min + channel.capacity - 1 });
    }
    for (const { writes: slots, value } of [...transfer, ...effect]) {
      if (slots) known = link(known, slots, value);
    }
    return known;
  }

  private holds(condition: Expr): Expr {
    return all([succeeds(condition, this.slots), condition]);
  }

  private numbered(conditions: readonly Expr[]): number[] {
    const numbers = conditions.map((condition) => {
      const term = this.terms.of(condition);
      if (!this.numbers.has(term)) this.numbers.set(term, this.conditions.push(condition) - 1);
      return this.numbers.get(term)!;
    });
    return [...new Set(numbers)];
  }
}

/** Whether it reads nothing but the process's locals. */
function isOwn(condition: Expr, { name }: Process): boolean {
  return subexpressions(condition).every(
    (node) => node.kind !== "length" && ((node.kind !== "variable" && node.kind !== "state") || node.process === name),
  );
}
