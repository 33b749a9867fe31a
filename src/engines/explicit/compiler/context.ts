import type { Expr } from "../../../model/expression.js";
import type { Model } from "../../../model/model.js";
import { type Slots, slotsOf } from "../../../model/slots.js";
import { allProcesses } from "../../../model/traverse.js";
import { copy } from "../wasm/blocks.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import { Fields } from "./fields.js";
import type { Layout } from "./layout.js";
import { ModuleBuilder, OUT, PARAMETERS } from "./module.js";
import { Label } from "./protocol.js";
import { Terms } from "./terms.js";
import { Values } from "./values.js";

/** What all parts of the compiler share while they work on one model. */
export class Context {
  readonly module = new ModuleBuilder();
  readonly slots: Slots;
  readonly terms: Terms;
  readonly fields: Fields;
  readonly values: Values;
  readonly markWords: number;
  /** The words in a record: a packed state, then its marks. */
  readonly stride: number;
  /** The address of the word that gathers every kind of failure so far. */
  readonly failures = this.module.allocate(1);
  /** These two describe the state that is being expanded. */
  readonly labels: Cell = this.module.cell();
  readonly failedSteps: Cell = this.module.cell();
  private readonly dropStep: number;

  constructor(
    readonly model: Model,
    readonly layout: Layout,
  ) {
    this.slots = slotsOf(model);
    this.terms = new Terms(this.slots);
    this.fields = new Fields(this.module, layout);
    const guards = allProcesses(model).flatMap(({ transitions }) => transitions.flatMap(({ guard }) => guard ?? []));
    this.values = new Values(
      this.module,
      this.fields,
      guards.map((guard) => this.terms.of(guard)),
    );
    this.markWords = Math.ceil(model.acceptance.length / 32);
    this.stride = layout.width + this.markWords;

    const [{ failure }, failures] = [this.fields, w.word(this.failures)];
    this.dropStep = this.module.define([
      failures.set(w.or(failures.get, failure.get)),
      failure.set(w.constant(0)),
      this.failedSteps.set(w.plus(this.failedSteps.get, 1)),
      this.label(Label.ERROR),
    ]);
  }

  value(expr: Expr, state: Cell): Code {
    return this.values.of(this.terms.of(expr), state);
  }

  label(label: number): Code {
    return this.labels.set(w.or(this.labels.get, w.constant(label)));
  }

  /** Builds a successor in place from the record at `from`, and keeps it unless the step failed. */
  successor(from: Cell, step: Code): Code {
    const kept = w.plus(OUT.get, 4 * this.stride);
    const next = w.choose(this.fields.failure.get, w.call(this.dropStep, PARAMETERS), kept);
    return [copy(OUT.get, from.get, this.stride), step, OUT.set(next)];
  }
}
