// The code that lets the host drop some of the system's steps: it notes whose they are, and tests conditions on demand.

import type { Expr } from "../../../model/expression.js";
import type { Transition } from "../../../model/model.js";
import type { Move } from "../../../semantics/interpreter.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import type { Context } from "./context.js";
import { HOST_FILTER, OUT, SOURCE } from "./module.js";

export class Filtering {
  readonly moves: number;
  readonly truths: number;
  private readonly top: Cell;
  private readonly numbers: ReadonlyMap<Transition, number>;

  constructor(
    private readonly context: Context,
    conditions: readonly Expr[],
    branching: number,
  ) {
    const { module, model } = context;
    const words = Math.ceil(conditions.length / 32);
    [this.moves, this.truths, this.top] = [module.allocate(2 * branching), module.allocate(words), module.cell()];
    this.numbers = new Map(model.processes.flatMap(({ transitions }) => transitions).map((t, i) => [t, i]));
    const bit = (condition: Expr, place: number): Code =>
      w.shl(w.ne(context.value(condition, SOURCE), w.constant(0)), w.constant(place));
    const stores = Array.from({ length: words }, (_, word) => {
      const bits = conditions.slice(32 * word, 32 * word + 32).map(bit);
      return w.word(this.truths + 4 * word).set(bits.reduce((a, b) => w.or(a, b)));
    });
    module.export("test", module.define([SOURCE.set(w.shl(SOURCE.get, w.constant(2))), module.sequence(stores)]));
  }

  numberOf({ transition }: Move): number {
    return this.numbers.get(transition)!;
  }

  note(first: Code, second: Code): Code {
    const { top } = this;
    return [w.store(top.get, 0, first), w.store(top.get, 4, second), top.set(w.plus(top.get, 8))];
  }

  /** Filters the successors that the code puts at `start`. */
  around(successors: Code, start: Cell): Code {
    const filter = OUT.set(w.call(HOST_FILTER, SOURCE.get, start.get, OUT.get, OUT.get));
    const some = w.and(w.ne(OUT.get, start.get), w.isZero(this.context.failedSteps.get));
    return [this.top.set(w.constant(this.moves)), successors, w.when(some, filter)];
  }
}
