import { inState, TRUE } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import { bufferAllows, isRendezvous, someCommitted } from "../model/readiness.js";
import { allProcesses } from "../model/traverse.js";
import { conditionsOf } from "../semantics/conditions.js";
import { type Move, movesOf } from "../semantics/interpreter.js";
import type { Query } from "../semantics/trace.js";
import { type Aig, type Bit, HIGH, LOW, not } from "./aig.js";
import { type Context, Execution } from "./execution.js";
import type { Netlist } from "./netlist.js";
import { type Candidate, type Stage, systemSteps } from "./schedules.js";
import { cast, constant, type Word } from "./words.js";

export interface Firing {
  readonly moves: readonly Move[];
  readonly fires: Bit;
}

/** In one stage at most one step of the system fires, and with it one edge of the property process, if there is one. */
export interface Firings {
  readonly steps: readonly Firing[];
  readonly edges: readonly Firing[];
}

/** A guard that fails counts as true, and the step then leads to the error state. */
interface Readiness {
  readonly enabled: Bit;
  readonly fails: Bit;
}

/** Takes a state of words through the stages of one frame. */
export class Frame {
  /** High if a step so far has failed, or has stored a value that its cell cannot hold. */
  fails: Bit = LOW;
  private readonly aig: Aig;
  private readonly someCommitted: Expr;
  private readonly systemSteps: readonly Candidate[];

  constructor(
    private readonly context: Context,
    private readonly netlist: Netlist,
    readonly state: Word[],
  ) {
    this.aig = netlist.aig;
    this.someCommitted = someCommitted(context.model);
    this.systemSteps = systemSteps(context.model);
  }

  take({ takes, candidates }: Stage): Firings {
    const { aig } = this;
    const { property } = this.context.model;
    const edges = (property ? movesOf(property) : []).map((edge) => ({ moves: [edge], ...this.guard(edge) }));
    const goTogether = ({ overheard }: Candidate, { moves: [edge] }: Candidate): boolean =>
      edge.transition.sync?.channel === overheard;

    const free = this.nobodyCommitted();
    const steps = candidates.map((candidate) => {
      const { enabled, fails } = this.readiness(candidate, free);
      const partners = edges.filter((edge) => goTogether(candidate, edge)).map((edge) => edge.enabled);
      return { ...candidate, enabled: aig.and(enabled, property ? aig.any(partners) : HIGH), fails };
    });
    const fired = takes === "sole" ? this.sole(steps) : this.choose(steps, takes === "optional");
    const followed = this.choose(
      edges.map((edge) => {
        const called = aig.any(fired.filter((_, i) => goTogether(steps[i], edge)));
        return { ...edge, enabled: aig.and(edge.enabled, called) };
      }),
    );
    return {
      steps: this.fire(steps, fired, (execution, moves) => execution.run(moves)),
      edges: this.fire(edges, followed, (execution, [edge]) => execution.advance(edge)),
    };
  }

  /** Whether the state breaks the query or an assertion. */
  unsafe({ invariants, deadlock }: Query): Bit {
    const assertions = conditionsOf(allProcesses(this.context.model), "assertions");
    const broken = [...invariants, ...assertions].map((claim) => {
      const execution = this.execution();
      return this.aig.or(not(execution.truth(claim)), execution.fails);
    });
    return this.aig.any([...broken, deadlock ? this.deadlocked() : LOW]);
  }

  /** Whether the condition is true in the state, or fails. */
  passes(condition: Expr): Bit {
    return this.test(condition).enabled;
  }

  private test(condition: Expr): Readiness {
    const execution = this.execution();
    const truth = execution.truth(condition);
    return { enabled: this.aig.or(truth, execution.fails), fails: execution.fails };
  }

  private guard({ process, transition: { from, guard = TRUE } }: Move): Readiness {
    const { enabled, fails } = this.test(guard);
    return { enabled: this.aig.and(this.passes(inState(process.name, from)), enabled), fails };
  }

  private nobodyCommitted(): Bit {
    return not(this.passes(this.someCommitted));
  }

  private readiness({ moves }: Candidate, nobodyCommitted: Bit): Readiness {
    if (moves.length === 0) return { enabled: this.deadlocked(), fails: LOW };
    const { aig, context } = this;
    const { sync } = moves[0].transition;
    const guards = moves.map((move) => this.guard(move));
    const committed = moves.every(({ process, transition }) => process.committed.includes(transition.from));
    const room = sync && !isRendezvous(context.model, sync) ? this.passes(bufferAllows(context.model, sync)) : HIGH;
    return {
      enabled: aig.all([committed ? HIGH : nobodyCommitted, room, ...guards.map(({ enabled }) => enabled)]),
      fails: aig.any(guards.map(({ fails }) => fails)),
    };
  }

  private deadlocked(): Bit {
    const free = this.nobodyCommitted();
    return not(this.aig.any(this.systemSteps.map((step) => this.readiness(step, free).enabled)));
  }

  /** The first enabled step whose input is high fires. If there is none, the last enabled one does, unless it may idle. */
  private choose(steps: readonly (Candidate & Readiness)[], mayIdle = false): Bit[] {
    const { aig } = this;
    const others = new Array<Bit>(steps.length).fill(mayIdle ? HIGH : LOW);
    for (let i = steps.length - 1; i > 0; i--) others[i - 1] = aig.or(others[i], steps[i].enabled);
    let taken = LOW;
    return steps.map(({ moves, enabled }, i) => {
      const wanted = others[i] === LOW ? HIGH : aig.or(this.netlist.input(nameOf(moves)), not(others[i]));
      const fires = aig.all([enabled, wanted, not(taken)]);
      taken = aig.or(taken, fires);
      return fires;
    });
  }

  private sole(steps: readonly Readiness[]): Bit[] {
    const { aig } = this;
    let [some, several] = [LOW, LOW];
    for (const { enabled } of steps) [some, several] = [aig.or(some, enabled), aig.or(several, aig.and(some, enabled))];
    return steps.map(({ enabled }) => aig.and(enabled, not(several)));
  }

  /** At most one of `fires` is high, so every step runs on the same state. */
  private fire(
    steps: readonly (Candidate & Readiness)[],
    fires: readonly Bit[],
    run: (execution: Execution, moves: readonly Move[]) => void,
  ): Firing[] {
    const { aig, state } = this;
    const { cells, words } = this.context;
    const executions = steps.map(({ moves }) => {
      const execution = this.execution();
      run(execution, moves);
      return execution;
    });
    return executions.map(({ written, fails }, i) => {
      const troubles = [steps[i].fails, fails];
      for (const [cell, value] of written) {
        const { range } = cells.all[cell];
        const held = range.min === range.max ? constant(range.min) : cast(range, value);
        troubles.push(not(words.equal(held, value)));
        state[cell] = words.mux(fires[i], held, state[cell]);
      }
      this.fails = aig.or(this.fails, aig.and(fires[i], aig.any(troubles)));
      return { moves: steps[i].moves, fires: fires[i] };
    });
  }

  private execution(): Execution {
    return new Execution(this.context, this.state);
  }
}

function nameOf(moves: readonly Move[]): string {
  const names = moves.map(({ process, transition }) => `${process.name}:${transition.from}->${transition.to}`);
  return names.join("+") || "stutter";
}
