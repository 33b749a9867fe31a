import type { Expr } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { type Slots, slotsOf, type State } from "../model/slots.js";
import { allProcesses, outgoing } from "../model/traverse.js";
import { catchFault, evaluate, type Fault } from "./evaluate.js";
import { type Access, DIRECT, execute, type Move, type Step } from "./execute.js";

export { Fault } from "./evaluate.js";
export { type Access, DIRECT, type Move, movesOf, type Step } from "./execute.js";

/** The reference semantics of a model. It replays every trace, and it is the oracle in tests. */
export class Interpreter {
  readonly slots: Slots;
  readonly initial: State;
  private readonly outgoing: ReadonlyMap<Process, ReadonlyMap<string, readonly Transition[]>>;

  constructor(
    readonly model: Model,
    private readonly access: Access = DIRECT,
  ) {
    this.slots = slotsOf(model);
    this.initial = this.slots.initialState();
    this.outgoing = new Map(allProcesses(model).map((process) => [process, outgoing(process)]));
  }

  /** What an observer sees: this does not go through `access`. */
  evaluate(expr: Expr, state: State): number | Fault {
    return catchFault(() => evaluate(expr, this.slots, (slot) => state[slot]));
  }

  controlState(process: Process, state: State): string {
    return process.states[state[this.slots.process(process.name).slot]];
  }

  committed(state: State): Process[] {
    return this.model.processes.filter((process) => process.committed.includes(this.controlState(process, state)));
  }

  /** The enabled steps: of the product if there is a property process, else of the system. */
  steps(state: State): Step[] {
    const { property } = this.model;
    const system = this.systemSteps(state);
    if (!property) return system;
    const stuttering = system.length > 0 ? system : [{ moves: [] }];
    return this.enabledMoves(property, state).flatMap((edge) => {
      const { sync } = edge.transition;
      const partners = sync ? this.loneSends(sync.channel, state) : stuttering;
      return partners.map(({ moves }) => ({ moves, property: edge }));
    });
  }

  /** The steps of the system alone. It is deadlocked when there are none. */
  systemSteps(state: State): Step[] {
    const enabled = this.systemMoves(state);
    return enabled.flatMap((move): Step[] => {
      const { sync } = move.transition;
      if (!sync) return [{ moves: [move] }];
      const { channel, slot } = this.slots.channel(sync.channel);
      if (channel.capacity > 0) {
        const length = this.access.read(state, slot, move);
        return (sync.kind === "send" ? length < channel.capacity : length > 0) ? [{ moves: [move] }] : [];
      }
      if (sync.kind === "receive") return [];
      const receivers = enabled.filter(
        (other) => other.process !== move.process && uses(other, "receive", channel.name),
      );
      return receivers.map((receiver) => ({ moves: [move, receiver] }));
    });
  }

  /** Where an enabled step leads. */
  fire(state: State, step: Step): State | Fault {
    return catchFault(() => {
      for (const move of step.property ? [...step.moves, step.property] : step.moves) this.guard(move, state);
      return execute(this.model, state, step, this.access);
    });
  }

  /** A property edge that receives is itself the partner of a send. */
  loneSends(channel: string, state: State): Step[] {
    const sends = this.systemMoves(state).filter((move) => uses(move, "send", channel));
    return sends.map((send) => ({ moves: [send] }));
  }

  private systemMoves(state: State): Move[] {
    const committed = this.committed(state);
    return (committed.length > 0 ? committed : this.model.processes).flatMap((process) =>
      this.enabledMoves(process, state),
    );
  }

  /** A guard that fails counts as true, and the step then leads to the error state. */
  private enabledMoves(process: Process, state: State): Move[] {
    const transitions = this.outgoing.get(process)!.get(this.controlState(process, state))!;
    const moves = transitions.map((transition) => ({ process, transition }));
    return moves.filter((move) => catchFault(() => this.guard(move, state)) !== 0);
  }

  private guard(move: Move, state: State): number {
    const { guard } = move.transition;
    return guard ? evaluate(guard, this.slots, (slot) => this.access.read(state, slot, move)) : 1;
  }
}

function uses({ transition: { sync } }: Move, kind: "send" | "receive", channel: string): boolean {
  return sync?.kind === kind && sync.channel === channel;
}
