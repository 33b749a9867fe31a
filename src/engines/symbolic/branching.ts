// CTL, after Iwashita, Nakata and Hirose, with Vander Meulen and Pecheur's reduction. The search is for a state with the
// negated formula. Its outer EX, EU and EG move a set of states forwards, and what is left is labelled backwards.

import { type Ctl, negation } from "../../ltl/ctl.js";
import type { Branching } from "../engine.js";
import { Cycles } from "./cycles.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import type { Relation } from "./diagrams/rules.js";
import { ANYWHERE } from "./diagrams/saturation.js";
import type { ImProviso } from "./improviso.js";
import { joined, type Path, Paths } from "./paths.js";
import type { Space } from "./space.js";

export class BranchingSearch {
  /** With the steps by which a deadlock stutters. */
  private readonly relation: Relation;
  private readonly paths: Paths;
  private readonly fairness: readonly { readonly within: Ctl; readonly cycles: Cycles }[];
  private readonly labels = new Map<Ctl, Node>();
  private readonly filters = new Map<Ctl, Relation>();
  private all?: Node;

  /** `known` is the result of the search for run-time errors: every reachable state, unless there is a `reduction`. */
  constructor(
    private readonly space: Space,
    private readonly question: Branching,
    private readonly known: Node,
    private readonly reduction?: ImProviso,
  ) {
    const steps = [...space.encoding.system, space.encoding.stutter];
    this.relation = space.relation(steps);
    this.paths = new Paths(space, this.relation);
    this.fairness = question.fairness.map(({ within, acceptance }) => ({
      within: { kind: "atom", expr: within },
      cycles: new Cycles(space, steps, this.relation, acceptance),
    }));
  }

  /** If the formula is violated: a path from the initial state, as far as one path can show why. */
  async refute(): Promise<Path | undefined> {
    const { space } = this;
    return this.witness(await space.set(() => space.sets.only(space.initial)), negation(this.question.formula));
  }

  /** If one of the states has the formula, a path from it. */
  private async witness(states: Node, formula: Ctl): Promise<Path | undefined> {
    const { space, paths, relation } = this;
    const { sets, images } = space;
    const conjuncts = conjunctsOf(formula);
    const goal = conjuncts.find(({ kind }) => kind !== "atom" && kind !== "not");
    for (const other of conjuncts) if (other !== goal) states = await this.among(states, other);
    if (states === EMPTY) return undefined;
    switch (goal?.kind) {
      case "or":
        return (await this.witness(states, goal.left)) ?? this.witness(states, goal.right);
      case "EX": {
        const rest = await this.witness(await space.set(() => images.after(states, relation)), goal.operand);
        if (!rest) return undefined;
        const [next] = rest.points;
        return joined(
          [paths.nearest(await space.run(() => images.before(states, sets.only(next), relation))), next],
          rest,
        );
      }
      case "EU": {
        const reached = await this.until(states, goal.left);
        const rest = await this.witness(reached, goal.right);
        return rest && joined(await paths.route(states, rest.points[0], await this.among(reached, goal.left)), rest);
      }
      case "EG": {
        const start = await this.among(states, goal.operand);
        const reached = await space.closure(space.steps, start, await this.label(goal.operand), "forwards");
        for (const { within, cycles } of this.fairness) {
          const cycle = await cycles.find(await this.among(reached, within));
          if (cycle) return joined(await paths.route(start, cycle.points[0], reached), cycle);
        }
        return undefined;
      }
      default:
        return { points: [paths.nearest(states)] };
    }
  }

  /** The paper's FwdUntil: where the paths from the states lead that leave only states with the formula. */
  private async until(states: Node, formula: Ctl): Promise<Node> {
    const { space, reduction } = this;
    const { sets, images } = space;
    const always = formula.kind === "atom" && formula.expr.kind === "literal" && formula.expr.value !== 0;
    if (always && sets.has(states, space.initial) && !reduction) return this.known;
    if (reduction) {
      // A label that is made inside the search would not outlive its round.
      if (formula.kind !== "atom") await this.label(formula);
      return (await reduction.explore(states, (set) => this.among(set, formula))).visited;
    }
    if (always) return space.closure(space.steps, states, ANYWHERE, "forwards");
    const inside = await space.closure(
      space.steps,
      await this.among(states, formula),
      await this.label(formula),
      "forwards",
    );
    return space.set(() => sets.union(states, images.after(inside, space.steps)));
  }

  /** The states of the set that have the formula. An atom needs no labelling of all states. */
  private async among(set: Node, formula: Ctl): Promise<Node> {
    const { space } = this;
    if (set === EMPTY) return EMPTY;
    if (formula.kind !== "atom") {
      const label = await this.label(formula);
      return space.set(() => space.sets.intersection(set, label));
    }
    if (!this.filters.has(formula)) this.filters.set(formula, space.rules.filter(space.encoding.holds(formula.expr)));
    return space.set(() => space.images.after(set, this.filters.get(formula)!));
  }

  /** The reachable states that have the formula. */
  private async label(formula: Ctl): Promise<Node> {
    if (!this.labels.has(formula)) this.labels.set(formula, await this.backwards(formula));
    return this.labels.get(formula)!;
  }

  private async backwards(formula: Ctl): Promise<Node> {
    const { space } = this;
    const { sets } = space;
    const all = await this.everything();
    if (formula.kind === "atom") return this.among(all, formula);
    if ("operand" in formula) {
      const operand = await this.label(formula.operand);
      if (formula.kind === "not") return space.set(() => sets.difference(all, operand));
      if (formula.kind === "EX") return space.set(() => space.images.before(all, operand, this.relation));
      let tails = EMPTY;
      for (const { within, cycles } of this.fairness) {
        const hull = await cycles.hull(await this.among(operand, within), "backwards");
        tails = await space.set(() => sets.union(tails, hull));
      }
      return space.closure(space.steps, tails, operand, "backwards");
    }
    const [left, right] = [await this.label(formula.left), await this.label(formula.right)];
    if (formula.kind === "and") return space.set(() => sets.intersection(left, right));
    const either = await space.set(() => sets.union(left, right));
    return formula.kind === "or" ? either : space.closure(space.steps, right, either, "backwards");
  }

  private async everything(): Promise<Node> {
    const { space, known } = this;
    return (this.all ??= this.reduction ? await space.closure(space.steps, known, ANYWHERE, "forwards") : known);
  }
}

function conjunctsOf(formula: Ctl): Ctl[] {
  const found = new Set([formula]);
  for (const part of found) if (part.kind === "and") found.add(part.left).add(part.right);
  return [...found].filter(({ kind }) => kind !== "and");
}
