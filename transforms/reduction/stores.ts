import type { Footprint } from "../../src/analysis/footprint.js";
import { groupBy } from "../../src/analysis/groups.js";
import type { Queueing } from "../../src/analysis/order/cycle-effects.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { all } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process, TransitionOrigin } from "../../src/model/model.js";
import { hasMembarrier } from "../../src/model/placement.js";
import type { Buffered, Queue } from "../store-buffers/insert.js";
import { bufferedWrites, type Plan, planner } from "../store-buffers/plan.js";

/** What the reduction knows of store buffers beyond the slots that their transitions touch. */
export class Stores implements Queueing {
  private readonly plans = new Map<TransitionOrigin, Plan>();
  /** For each process whose queues are plain FIFOs, the plans of its transitions by source state. */
  private readonly plain = new Map<string, Map<string, Plan[]>>();

  private readonly summarised: boolean;

  constructor(
    private readonly model: Model,
    { source, options, queues }: Buffered,
  ) {
    this.summarised = options.summary !== undefined;
    const owners = new Set(queues.map(({ owner }) => owner));
    const plan = planner(source, options);
    // A store then records whether its process had flushed everything.
    const watched = hasMembarrier(source);
    for (const { name, transitions } of source.processes.filter(({ name }) => owners.has(name))) {
      const plans = transitions.map(plan);
      for (const each of plans) this.plans.set(each.transition.origin, each);
      if (watched || options.encoding === "split" || plans.some(({ storeFence }) => storeFence)) continue;
      this.plain.set(
        name,
        groupBy(plans, ({ transition }) => transition.from),
      );
    }
  }

  /** Whether an early flush leaves no trace. In a deeper PSO queue, it decides which entry a later store replaces. */
  forgetsOldest({ owner, location, capacity }: Queue): boolean {
    return !this.summarised && this.plain.has(owner) && (!location || capacity === 1);
  }

  /** Whether the process's queues are bounded FIFOs whose flushes wait for nothing. */
  isPlain(process: string): boolean {
    return !this.summarised && this.plain.has(process);
  }

  pushes({ transition }: Footprint): boolean {
    const plan = this.plans.get(transition.origin);
    return plan !== undefined && bufferedWrites(plan).length > 0;
  }

  /** A summary has room for ever, so a loop of stores does not end by itself. */
  discards(footprint: Footprint): boolean {
    if (this.summarised && this.pushes(footprint)) return true;
    return this.plans.get(footprint.transition.origin)?.writes.some(({ route }) => route === "atomic") ?? false;
  }

  /**
   * A condition under which all that the process does at this state commutes with its own flushes, if one is known.
   * A flush does not change what the owner reads, and it commutes with a store that finds room, which is just what the
   * bound claims say. Fences and atomic writes do notice a flush.
   */
  commutesWithFlushes(process: Process, state: string): Expr | undefined {
    const plans = this.plain.get(process.name)?.get(state);
    if (!plans || plans.some(({ drains, writes }) => drains || writes.some(({ route }) => route === "atomic"))) return;
    const claims = process.bounds.filter((claim) => claim.state === state).map(({ condition }) => condition);
    if (claims.length < plans.filter((plan) => bufferedWrites(plan).length > 0).length) return;
    return rangesOf(this.model).evaluate(all(claims), { process, state }).fails ? undefined : all(claims);
  }
}
