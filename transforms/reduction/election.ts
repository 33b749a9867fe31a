// The election of Kurshan et al., §2.4, without extra state: the first candidate whose condition holds moves alone, and
// if there is none, everybody moves. DVE has no way to name a condition, so each guard spells the election out.
import { groupBy } from "../../src/analysis/groups.js";
import { declareOpaque } from "../../src/analysis/opaque.js";
import { all, any, FALSE, inState, not, strengthenGuard, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Transition } from "../../src/model/model.js";
import { mapProcesses, mapTransitions, subexpressions } from "../../src/model/traverse.js";
import type { Actor, System } from "./actors.js";
import type { Candidate, Seat } from "./ample.js";

/** The most expression nodes in the election, which runs in every state, and in all its printed copies together. */
const MOST = { nodes: 1500, printedNodes: 120_000, candidates: 160 };

/** How many nodes the election may have. */
export function electionBudget({ footprints }: System): number {
  return Math.min(MOST.nodes, MOST.printedNodes / footprints.length);
}

/** The size of the conditions that an election of the candidates tests. */
export function nodesOf(candidates: readonly Candidate[]): number {
  return candidates.reduce((sum, candidate) => sum + subexpressions(holds(candidate)).length, 0);
}

/** The candidates that fit the budget, taking first those that seldom fail, and then the cheapest to test. */
export function affordable(candidates: readonly Candidate[], budget: number): Candidate[] {
  const priced = candidates.map((candidate) => ({ candidate, price: nodesOf([candidate]) + 1 }));
  let spent = 0;
  const fitting = priced
    .sort((a, b) => a.price * odds(a.candidate) - b.price * odds(b.candidate))
    .filter(
      ({ price, candidate }, i) =>
        (spent += price) <= (isLongShot(candidate) ? budget / 2 : budget) && i < MOST.candidates,
    );
  const kept = new Set(fitting.map(({ candidate }) => candidate));
  // A fixed order among the actors lets one finish before the next starts, whichever way they came to their states.
  return candidates.filter((candidate) => kept.has(candidate));
}

/** Against its holding once its first member is in its seat. */
function odds(candidate: Candidate): number {
  return (candidate.seats.length > 1 ? 4 : 1) * (isLongShot(candidate) ? 8 : 1);
}

/** Many of these hold only once another process has failed, so they are not worth a full election. */
function isLongShot({ chancy, silent }: Candidate): boolean {
  return chancy && !silent;
}

/** Committed states are left alone: while there is one, nothing else moves anyway. */
export function compileElection(
  { model, actors }: System,
  candidates: readonly Candidate[],
  delayed: ReadonlyMap<Actor, Expr>,
): Model {
  const ballot = new Ballot(candidates.toSorted((a, b) => breadth(a) - breadth(b)));
  const conditions = new Map<Transition, Expr>();
  for (const actor of actors) {
    for (const [state, footprints] of actor.outgoing) {
      if (actor.process.committed.includes(state)) continue;
      const condition = ballot.mayMove({ actor, state }, delayed.get(actor) ?? TRUE);
      for (const { transition } of footprints) conditions.set(transition, condition);
    }
  }
  const built = [...conditions.values()].filter((condition) => condition.kind !== "literal");
  declareOpaque(built, all([ballot.nobody, ...new Set(delayed.values())]));
  return mapProcesses(model, (process) =>
    mapTransitions(process, (transition) => strengthenGuard(transition, conditions.get(transition) ?? TRUE)),
  );
}

/** About how many successors the candidate leaves. */
function breadth({ steps, seats }: Candidate): number {
  return steps.length - seats.length;
}

function holds({ seats, condition }: Candidate, given?: Seat): Expr {
  const unknown = seats.filter(({ actor }) => actor !== given?.actor && !actor.queue);
  return all([...unknown.map(({ actor, state }) => inState(actor.process.name, state)), condition]);
}

/** A balanced disjunction of the candidates from `start` up to `end`. Guards share its subtrees. */
interface Tree {
  readonly start: number;
  readonly end: number;
  readonly some: Expr;
  readonly halves: readonly Tree[];
}

class Ballot {
  private readonly tree: Tree;
  private readonly byActor;
  readonly nobody: Expr;

  constructor(private readonly candidates: readonly Candidate[]) {
    this.tree = this.grow(0, candidates.length);
    this.nobody = not(this.tree.some);
    const entries = candidates.flatMap(({ seats }, index) => seats.map((seat) => ({ ...seat, index })));
    this.byActor = groupBy(entries, ({ actor }) => actor);
  }

  /** True if the first candidate that holds has this seat, or if none holds and `otherwise` does. */
  mayMove(seat: Seat, otherwise: Expr): Expr {
    const own = (this.byActor.get(seat.actor) ?? []).filter(({ state }) => state === seat.state);
    if (own.length === 0) return all([this.nobody, otherwise]);
    const ends = [-1, ...own.map(({ index }) => index), this.candidates.length];
    const unopposed = (i: number): Expr => not(any(within(this.tree, ends[i] + 1, ends[i + 1])));
    return own.reduceRight(
      (later, { index }, i) =>
        all([
          unopposed(i),
          later.kind === "literal" && later.value ? TRUE : any([holds(this.candidates[index], seat), later]),
        ]),
      all([unopposed(own.length), otherwise]),
    );
  }

  private grow(start: number, end: number): Tree {
    if (end - start <= 1) return { start, end, some: start < end ? holds(this.candidates[start]) : FALSE, halves: [] };
    const middle = (start + end) >> 1;
    const halves = [this.grow(start, middle), this.grow(middle, end)];
    return { start, end, some: any(halves.map(({ some }) => some)), halves };
  }
}

function within(tree: Tree, start: number, end: number): Expr[] {
  if (end <= tree.start || tree.end <= start) return [];
  if (start <= tree.start && tree.end <= end) return [tree.some];
  return tree.halves.flatMap((half) => within(half, start, end));
}
