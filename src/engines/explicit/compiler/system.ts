// The code that lists the successors of one state of the system.

import { groupBy } from "../../../analysis/groups.js";
import { inState, not, TRUE } from "../../../model/build.js";
import type { Expr } from "../../../model/expression.js";
import type { Sync } from "../../../model/model.js";
import { bufferAllows, someCommitted } from "../../../model/readiness.js";
import { assignedGlobals } from "../../../model/rendezvous.js";
import { type Move, movesOf } from "../../../semantics/interpreter.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import type { Context } from "./context.js";
import { decide } from "./decide.js";
import type { Filtering } from "./filtering.js";
import type { Lean } from "./lean.js";
import { FIRST, OUT, SECOND, SOURCE } from "./module.js";
import { advance, receive, sent, single } from "./moves.js";
import { NO_MOVE } from "./protocol.js";

export class SystemCompiler {
  private readonly uncommitted: Expr;
  /** The two sides of each rendezvous channel. */
  private readonly sides = new Map<string, Record<Sync["kind"], Move[]>>();
  private readonly offers = new Map<string, (sender: Move) => Code>();

  constructor(
    private readonly context: Context,
    private readonly filtering?: Filtering,
    private readonly lean?: Lean,
  ) {
    const { processes, channels } = context.model;
    this.uncommitted = not(someCommitted(context.model));
    for (const { name, capacity } of channels) if (capacity === 0) this.sides.set(name, { send: [], receive: [] });
    for (const move of processes.flatMap(movesOf)) {
      const { sync } = move.transition;
      if (sync) this.sides.get(sync.channel)?.[sync.kind].push(move);
    }
  }

  /** A rendezvous starts from its sender, so receivers cost nothing while nobody sends. */
  successors(): Code {
    const starts = this.context.model.processes.flatMap(movesOf).filter(({ transition: { sync } }) => {
      const sides = sync && this.sides.get(sync.channel);
      return !sides || (sync.kind === "send" && sides.receive.length > 0);
    });
    return this.whenEnabled(starts, (move) => {
      const channel = move.transition.sync?.channel;
      if (channel !== undefined && this.sides.has(channel)) return this.offer(channel)(move);
      const note = this.filtering?.note(w.constant(this.filtering.numberOf(move)), w.constant(NO_MOVE));
      const step = [note ?? [], this.context.successor(SOURCE, single(this.context, move))];
      return this.lean?.step([move], ([rank]) => w.constant(rank))(step) ?? step;
    });
  }

  senders(channel: string): readonly Move[] {
    return this.sides.get(channel)!.send;
  }

  whenEnabled(moves: readonly Move[], action: (move: Move) => Code): Code {
    const byProcess = groupBy(moves, ({ process }) => process);
    const trees = [...byProcess.values()].map((own) =>
      decide(
        this.context,
        own.map((move) => ({ conditions: this.conditions(move), action: () => action(move) })),
      ),
    );
    return this.context.module.sequence(trees);
  }

  private conditions({ process, transition: { from, guard, sync } }: Move): Expr[] {
    return [
      inState(process.name, from),
      process.committed.includes(from) ? TRUE : this.uncommitted,
      sync && !this.sides.has(sync.channel) ? bufferAllows(this.context.model, sync) : TRUE,
      guard ?? TRUE,
    ];
  }

  private offer(channel: string): (sender: Move) => Code {
    if (!this.offers.has(channel)) this.offers.set(channel, this.rendezvous(channel));
    return this.offers.get(channel)!;
  }

  /**
   * One function serves all senders of a channel, which keeps the code linear. FIRST numbers the sender, and SECOND
   * is the failure of its guard. It calls the sender back for each value, and then for its effect.
   */
  private rendezvous(channel: string): (sender: Move) => Code {
    const { context, filtering, lean } = this;
    const { module, fields } = context;
    const { send: senders, receive: receivers } = this.sides.get(channel)!;
    const perSender = (values: readonly number[]): Code =>
      w.load(w.shl(FIRST.get, w.constant(2)), module.table(values));
    const callBacks = perSender(senders.map((sender) => this.senderParts(sender)));
    const part = (index: number): Code => w.callIndirect(callBacks, SOURCE.get, OUT.get, w.constant(index), SECOND.get);
    const senderProcess = perSender(senders.map(({ process }) => context.slots.process(process.name).slot));
    const senderNumber = filtering ? perSender(senders.map((sender) => filtering.numberOf(sender))) : [];
    const ranked = lean?.step(senders, perSender);
    const conflicts = new Map<string, Code>();
    for (const name of new Set(senders.flatMap(({ transition }) => assignedGlobals(transition)))) {
      conflicts.set(
        name,
        perSender(senders.map(({ transition }) => Number(assignedGlobals(transition).includes(name)))),
      );
    }

    const meet = (receiver: Move): Code => {
      const { sync } = receiver.transition;
      const targets = sync?.kind === "receive" ? sync.targets : [];
      const clashes = assignedGlobals(receiver.transition).filter((name) => conflicts.has(name));
      const step = context.successor(SOURCE, [
        filtering?.note(senderNumber, w.constant(filtering.numberOf(receiver))) ?? [],
        w.when(SECOND.get, fields.fail()),
        clashes.map((name) => w.when(conflicts.get(name)!, fields.fail())),
        receive(context, targets, part),
        advance(context, receiver),
        OUT.set(part(targets.length)),
      ]);
      const other = w.ne(senderProcess, w.constant(context.slots.process(receiver.process.name).slot));
      return [w.when(other, ranked?.(step) ?? step), fields.failure.set(w.constant(0))];
    };
    const guardFailure = [SECOND.set(fields.failure.get), fields.failure.set(w.constant(0))];
    const index = module.define([guardFailure, this.whenEnabled(receivers, meet)]);
    const numbers = new Map(senders.map(({ transition }, number) => [transition, number]));
    return ({ transition }) =>
      OUT.set(w.call(index, SOURCE.get, OUT.get, w.constant(numbers.get(transition)!), SECOND.get));
  }

  /** A function that returns the value numbered FIRST, or after the last one runs the effect. */
  private senderParts(sender: Move): number {
    const { context } = this;
    const { sync } = sender.transition;
    const values =
      sync?.kind === "send" ? sync.values.map((value, field) => sent(context, sync.channel, value, field)) : [];
    const result = values.reduceRight<Code>(
      (later, value, field) => w.choose(w.eq(FIRST.get, w.constant(field)), value, later),
      [advance(context, sender), OUT.get],
    );
    return context.module.define([], result);
  }
}
