// DiVinE's interpreter moves a process and runs its effect before a buffered transfer, and its compiler after. Where
// that matters, the channel becomes a counter and an array for each field, and the transfer the start of the effect.
import { fits } from "../../model/arithmetic.js";
import { assign, binary, globalRef, literal, strengthenGuard } from "../../model/build.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import type { Assignment, Channel, Model, Transition, Type, Variable } from "../../model/model.js";
import { freshNames } from "../../model/names.js";
import { indexReadsEarlier, orderDependence, receivedBy, transferReads } from "../../model/transfer.js";
import { mapProcesses, mapTransitions, rewrite, subexpressions } from "../../model/traverse.js";
import { Values } from "./values.js";

export function unfoldChannels(model: Model): Model {
  const buffered = new Map(model.channels.filter(({ capacity }) => capacity > 0).map((one) => [one.name, one]));
  if (buffered.size === 0) return model;
  const values = new Values(model);
  const fresh = freshNames(model);
  const queues = new Map<string, Queue>();

  /** The interpreter would not wrap what it receives. */
  const narrows = (transition: Transition, { types }: Channel): boolean =>
    model.overflow === "wrap" &&
    receivedBy(transition).some((target, field) => types![field] === "int" && values.typeOf(target) === "byte");
  for (const { name, transitions } of model.processes) {
    for (const transition of transitions) {
      const channel = transition.sync && buffered.get(transition.sync.channel);
      if (!channel || queues.has(channel.name)) continue;
      if (feelsOrder(transition, name) || narrows(transition, channel))
        queues.set(channel.name, new Queue(channel, values, fresh));
    }
  }

  const unfolded = mapProcesses(model, (process) =>
    mapTransitions(process, (transition) => {
      const queue = transition.sync && queues.get(transition.sync.channel);
      return queue ? queue.unfold(transition, process.name) : transition;
    }),
  );
  return {
    ...unfolded,
    variables: [...model.variables, ...[...queues.values()].flatMap(({ variables }) => variables)],
    channels: model.channels.filter(({ name }) => !queues.has(name)),
  };
}

function feelsOrder(transition: Transition, process: string): boolean {
  const received = receivedBy(transition);
  const read = transferReads(transition).flatMap((root) => subexpressions(root));
  return (
    orderDependence(transition) !== undefined ||
    read.some((node) => node.kind === "state" && node.process === process) ||
    received.some((_, field) => indexReadsEarlier(received, field))
  );
}

const ZERO = literal(0);
const ONE = literal(1);

/** Its free cells are 0, as a channel's are. */
class Queue {
  readonly variables: Variable[] = [];
  private readonly count: VariableRef;
  private readonly fields: readonly string[];
  /** By field: where a target's index waits while the targets before it are stored. */
  private readonly indices: VariableRef[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly values: Values,
    private readonly fresh: (name: string) => string,
  ) {
    const { types, capacity } = channel;
    this.count = globalRef(this.declare("count", fits(capacity, "byte") ? "byte" : "int"));
    this.fields = types!.map((type, field) => this.declare(`field${field}`, type, capacity));
  }

  unfold(transition: Transition, process: string): Transition {
    const { from, effect } = transition;
    const sync = transition.sync!;
    // In an effect, the process has already moved.
    const unmoved = (expr: Expr): Expr =>
      rewrite(expr, (node) =>
        node.kind === "state" && node.process === process ? literal(Number(node.state === from)) : node,
      );
    const [blocked, transfer] =
      sync.kind === "send"
        ? [literal(this.channel.capacity), this.push(sync.values.map(unmoved))]
        : [ZERO, this.pop(sync.targets.map((target) => ({ ...target, index: target.index && unmoved(target.index) })))];
    const plain = { ...transition, sync: undefined, effect: [...transfer, ...effect] };
    return strengthenGuard(plain, binary(this.count, "!=", blocked));
  }

  private push(message: readonly Expr[]): Assignment[] {
    const { count, channel } = this;
    return [
      ...message.map((value, i) =>
        assign(globalRef(this.fields[i], count), this.values.cast(value, channel.types![i])),
      ),
      assign(count, binary(count, "+", ONE)),
    ];
  }

  private pop(targets: readonly VariableRef[]): Assignment[] {
    const { count, channel } = this;
    const held: Assignment[] = [];
    const stores = targets.map((target, field) => {
      const value = globalRef(this.fields[field], ZERO);
      if (!indexReadsEarlier(targets, field)) return assign(target, value);
      const index = (this.indices[field] ??= globalRef(this.declare(`index${field}`, "int")));
      held.push(assign(index, target.index!));
      return assign({ ...target, index }, value);
    });
    const shifts = this.fields.flatMap((name) =>
      Array.from({ length: channel.capacity }, (_, cell) =>
        assign(globalRef(name, literal(cell)), cell + 1 < channel.capacity ? globalRef(name, literal(cell + 1)) : ZERO),
      ),
    );
    const cleared = held.map(({ target }) => assign(target, ZERO));
    return [...held, ...stores, ...cleared, ...shifts, assign(count, binary(count, "-", ONE))];
  }

  private declare(purpose: string, type: Type, length?: number): string {
    const name = this.fresh(`${this.channel.name}_${purpose}`);
    const initial = new Array<number>(length ?? 1).fill(0);
    this.variables.push({ name, type, constant: false, array: length !== undefined, initial });
    return name;
  }
}
