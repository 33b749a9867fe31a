import { possibleSteps } from "../../../analysis/steps.js";
import { all, inState, not } from "../../../model/build.js";
import type { Expr } from "../../../model/expression.js";
import { allProcesses } from "../../../model/traverse.js";
import type { Layout } from "./layout.js";
import { type Encoded, Encoder, productSteps, STUTTER } from "./steps.js";
import type { Term, Terms } from "./terms.js";

/** A model as terms over the levels of one layout. A list of terms stands for their disjunction. */
export class Encoding {
  readonly system: readonly Encoded[];
  /** Of the product if there is a property process, else of the system. */
  readonly steps: readonly Encoded[];
  private readonly encoder: Encoder;
  private stuck?: Term;

  constructor(
    readonly layout: Layout,
    private readonly terms: Terms,
  ) {
    const { model } = layout;
    const encoder = (this.encoder = new Encoder(layout, terms));
    this.system = possibleSteps(model)
      .map((step) => encoder.step(step))
      .filter(({ enabled }) => enabled.length > 0);
    this.steps = !model.property
      ? this.system
      : productSteps(model, this.system).map((step) =>
          encoder.step(step, step.moves.length === 0 ? this.deadlock : undefined),
        );
  }

  get stutter(): Encoded {
    return this.encoder.step(STUTTER, this.deadlock);
  }

  /** Failing counts as holding. */
  holds(condition: Expr): Term[] {
    return this.encoder.where(condition, true);
  }

  /** Where an invariant or an assertion is false, or where one of them or a step fails. */
  unsafe(invariants: readonly Expr[]): Term[] {
    const failing = [...new Set([...this.system, ...this.steps])].flatMap(({ failing }) => failing);
    const broken = invariants.flatMap((invariant) => this.encoder.where(invariant, false));
    return [...broken, ...this.broken("assertions"), ...failing];
  }

  broken(claims: "assertions" | "bounds"): Term[] {
    return allProcesses(this.layout.model).flatMap((process) =>
      process[claims].flatMap(({ state, condition }) =>
        this.holds(all([inState(process.name, state), not(condition)])),
      ),
    );
  }

  private get deadlock(): Term {
    return (this.stuck ??= this.terms.not(this.terms.or(this.system.flatMap(({ enabled }) => enabled))));
  }
}
