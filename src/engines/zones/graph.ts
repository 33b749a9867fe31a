// The zone graph, for any timelines: with one, it is that of global time. No zone is ever widened.

import type { State } from "../../model/slots.js";
import { Fault, Interpreter, type Step } from "../../semantics/interpreter.js";
import { Matrix, ZERO } from "./matrix.js";
import type { Constraint, Network } from "./network.js";

export class ZoneGraph {
  readonly interpreter: Interpreter;
  /** That of the state which `start` or `follow` returned last. */
  readonly zone: Matrix;
  /** Its part in which all timelines show the same time. */
  readonly synchronised: Matrix;
  private readonly commits: boolean;

  constructor(readonly network: Network) {
    const { model, size, timelines } = network;
    this.interpreter = new Interpreter(model);
    this.zone = new Matrix(size);
    this.synchronised = timelines.count === 1 ? this.zone : new Matrix(size - timelines.count + 1);
    this.commits = model.processes.some(({ committed }) => committed.length > 0);
  }

  start(): State {
    const { initial } = this.interpreter;
    this.zone.cells.fill(ZERO);
    this.wait(initial, [...Array(this.network.timelines.count).keys()]);
    this.isReal();
    return initial;
  }

  /** Takes a step that the state allows, and then lets time pass. Nothing if the clocks do not allow it. */
  follow(state: State, from: Float64Array, step: Step): State | Fault | undefined {
    const { zone, network } = this;
    const timing = network.timing(step);
    const { lines, guard } = timing;
    zone.load(from);
    for (const line of lines) {
      if (!zone.constrain(line, lines[0], ZERO) || !zone.constrain(lines[0], line, ZERO)) return undefined;
    }
    if (!this.constrain(guard)) return undefined;
    const next = this.interpreter.fire(state, step);
    if (next instanceof Fault) return this.isReal(lines[0]) ? next : undefined;
    for (const [clock, source] of network.updates(timing, state, next)) zone.assign(clock, source);
    this.wait(next, lines);
    return this.isReal() ? next : undefined;
  }

  isFrozen(state: State): boolean {
    return this.commits && this.interpreter.committed(state).length > 0;
  }

  private wait(state: State, lines: readonly number[]): void {
    if (this.isFrozen(state)) return;
    for (const line of lines) this.zone.release(line);
    this.constrain(this.network.invariants(state));
  }

  private constrain(constraints: readonly Constraint[]): boolean {
    for (const { plus, minus, bound } of constraints) if (!this.zone.constrain(plus, minus, bound)) return false;
    return true;
  }

  /**
   * Whether global time has such a state: all timelines can be level. Where there is an observer it is enough that none
   * lags behind the witness, since the steps that are ahead of it can be taken back unseen.
   */
  private isReal(witness?: number): boolean {
    const { count, observer } = this.network.timelines;
    if (observer === undefined) return count === 1 || this.zone.merge(count, this.synchronised);
    for (let line = 0; line < count; line++) if (!this.zone.allows(line, witness ?? observer, ZERO)) return false;
    return true;
  }
}
