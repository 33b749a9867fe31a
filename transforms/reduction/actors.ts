import { Dependence } from "../../src/analysis/dependence.js";
import { type Access, conditionAccess, type Footprint, footprintsOf } from "../../src/analysis/footprint.js";
import { groupBy } from "../../src/analysis/groups.js";
import type { Keep } from "../../src/analysis/order/keep.js";
import type { Independence } from "../../src/analysis/order/lssa.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import type { Model, Process } from "../../src/model/model.js";
import type { Queue } from "../store-buffers/insert.js";

/** What moves on its own: a user's process, or the part of MM that flushes one queue. */
export interface Actor {
  readonly name: string;
  readonly process: Process;
  readonly queue?: Queue;
  /** The possible transitions, by source state and by target state. */
  readonly outgoing: ReadonlyMap<string, readonly Footprint[]>;
  readonly incoming: ReadonlyMap<string, readonly Footprint[]>;
  /** A claim acts like a transition that is enabled where the claim is broken. By state. */
  readonly claims: ReadonlyMap<string, readonly Access[]>;
  /** The states that may be reached. */
  readonly states: readonly string[];
}

/** A model as a set of actors, with who depends on whom. */
export class System {
  readonly actors: Actor[] = [];
  readonly footprints: readonly Footprint[];
  readonly dependence: Dependence<Actor, Access>;
  private readonly users = new Map<string, Actor>();
  private readonly fillers = new Map<Actor, Access[]>();

  constructor(
    readonly model: Model,
    readonly queues: readonly Queue[],
    readonly keep: Keep,
    readonly independent?: Independence,
  ) {
    this.footprints = [...footprintsOf(model).values()].filter(({ possible }) => possible);
    const groups = groupBy(this.footprints, ({ process, transition: { origin } }) =>
      origin.kind === "flush" && origin.process !== process.name ? (queues[origin.queue] ?? process) : process,
    );
    for (const process of model.processes) this.users.set(process.name, this.add(process, groups.get(process) ?? []));
    for (const queue of queues)
      if (groups.has(queue)) this.add(groups.get(queue)![0].process, groups.get(queue)!, queue);
    const accesses = ({ outgoing, claims }: Actor): Access[] => [...outgoing.values(), ...claims.values()].flat();
    this.dependence = new Dependence(new Map(this.actors.map((actor) => [actor, accesses(actor)])));
  }

  user(name: string): Actor {
    return this.users.get(name)!;
  }

  /** The owner's transitions that may put something into the queue. */
  fillersOf(flusher: Actor): readonly Access[] {
    if (!this.fillers.has(flusher)) {
      const owner = this.user(flusher.queue!.owner);
      const cells = new Set([...flusher.outgoing.values()].flat().flatMap(({ guard }) => guard.reads));
      const writers = [...cells].flatMap((cell) => this.dependence.writersOf(cell));
      this.fillers.set(
        flusher,
        writers.flatMap((group) => (group.owner === owner ? group.accesses : [])),
      );
    }
    return this.fillers.get(flusher)!;
  }

  private add(process: Process, footprints: readonly Footprint[], queue?: Queue): Actor {
    const claims = [...process.assertions, ...(this.keep.bounds ? process.bounds : [])].map(({ state, condition }) =>
      conditionAccess(this.model, process, state, condition),
    );
    const actor = {
      name: queue ? `the flush of ${queue.name}` : process.name,
      process,
      queue,
      outgoing: groupBy(footprints, ({ state }) => state),
      incoming: groupBy(footprints, ({ transition }) => transition.to),
      claims: groupBy(claims, ({ state }) => state),
      states: process.states.filter((state) => rangesOf(this.model).reaches(process, state)),
    };
    this.actors.push(actor);
    return actor;
  }
}
