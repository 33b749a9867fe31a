import { refuseUnsound } from "../../analysis/order/keep.js";
import { candidateStates } from "../../analysis/recurrence.js";
import { possibleSteps } from "../../analysis/steps.js";
import { any, inState, not } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { limitOf, LimitReached, phase } from "../../model/phase.js";
import { slotsOf } from "../../model/slots.js";
import { type Counts, figure, type Figures } from "../../results/search.js";
import { Budget, type Limits } from "../budget.js";
import type { Engine, Job } from "../engine.js";
import { BranchingSearch } from "./branching.js";
import { countSteps } from "./counting.js";
import { Cycles } from "./cycles.js";
import { Census } from "./diagrams/census.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import { changingSlots } from "./encoding/layout.js";
import type { Term } from "./encoding/terms.js";
import { ImProviso } from "./improviso.js";
import type { SymbolicOptions } from "./options.js";
import { ordersFor } from "./orders.js";
import { joined, type Path, Paths } from "./paths.js";
import { type Alarm, Attempt, openSpace, reach, type Reached, survey } from "./reach.js";
import type { Account, Space } from "./space.js";

/** Operations recurse once or twice for each level. */
const MOST_LEVELS = 1500;

/** Encoding does not yield, so more steps than this would hold up another engine for seconds. */
const MOST_STEPS_IN_TURNS = 20_000;

/** In words of nodes. */
const COLLECT_AT = 2 ** 25;

export const symbolic: Engine<SymbolicOptions> = {
  refusal({ model, order }, _, { proviso, underApproximate }) {
    if (slotsOf(model).all.length === 0) return "the symbolic engine needs a process";
    if (changingSlots(model).length > MOST_LEVELS) {
      return `the symbolic engine takes at most ${MOST_LEVELS} variables and array elements that change`;
    }
    if (!order) return undefined;
    if (order.method !== "improviso" || order.lssa || proviso || underApproximate) {
      return "of the reductions that act during a search, the symbolic engine has only improviso";
    }
    return model.property && "the symbolic improviso takes no LTL formula and no property process";
  },

  takesAcceptanceSets: () => true,

  async search(job, limits, options) {
    const run = new Run(job, limits, options);
    try {
      const reached = await run.reach((space) => alarmFor(space, job));
      const { space } = reached;
      const safe = reached.unsafe === EMPTY;
      const boundMet = await meets(reached, space.encoding.broken("bounds"));
      const paths = safe ? await run.refuteTemporal(reached) : await pathsToUnsafe(reached, job.findings ?? 1);
      const findings = paths.map(({ points, ...rest }) => ({
        ...rest,
        states: points.map((p) => space.layout.stateOf(p)),
      }));
      const verdict = findings.length > 0 ? "violated" : "holds";
      return { verdict, ...(await run.figures(reached)), boundMet, findings };
    } catch (thrown) {
      return { verdict: "inconclusive", ...run.cutShort(thrown), findings: [] };
    }
  },

  async count(job, limits, options) {
    const run = new Run(job, limits, options);
    try {
      const reached = await run.reach(() => () => EMPTY);
      const { space, states } = reached;
      const { steps } = space.encoding;
      const error = await meets(
        reached,
        steps.flatMap(({ failing }) => failing),
      );
      const enabled = space.rules.filter(steps.flatMap(({ enabled }) => enabled));
      const stuck = new Census(space.forest).size(await space.run(() => space.images.without(states, enabled)));
      return {
        ...(await run.figures(reached, BigInt(error))),
        ...figure("deadlocks", stuck + BigInt(error)),
        error,
        boundMet: await meets(reached, space.encoding.broken("bounds")),
      };
    } catch (thrown) {
      return { ...run.cutShort(thrown), deadlocks: 0, error: false };
    }
  },
};

/** One job. */
class Run {
  private readonly account: Account;
  private reduction?: ImProviso;
  private countSteps?: () => Promise<bigint>;

  constructor(
    private readonly job: Job,
    private readonly limits: Limits,
    private readonly options: SymbolicOptions,
  ) {
    const { maxMemory = Infinity } = limits;
    const { collectAt = Math.min(COLLECT_AT, maxMemory / 64) } = options;
    this.account = { budget: new Budget(limits), states: 0n, maxMemory, collectAt };
  }

  async reach(alarmFor: (space: Space) => Alarm): Promise<Reached> {
    const { account, limits } = this;
    const { model, order: reduction, branching } = this.job;
    if (limits.turn && stepCount(model) > MOST_STEPS_IN_TURNS) throw new LimitReached("memory");
    const orders = this.options.orders?.values() ?? ordersFor(model);
    if (!reduction) {
      const open = async (order: readonly number[]): Promise<Attempt> => {
        const space = await openSpace(model, order, account, limits);
        return new Attempt(space, alarmFor(space));
      };
      return reach(orders, open, limits);
    }
    refuseUnsound(reduction.method, model, reduction.keep);
    const order = await phase("ordering the variables", limits, () => orders.next().value!);
    const space = await openSpace(model, order, account, limits);
    const improviso = await phase("finding conflicts", limits, () => new ImProviso(space, reduction.keep, !!branching));
    const alarm = alarmFor(space);
    const unsafeIn = async (set: Node): Promise<Node> => (await survey(space, set, alarm)).unsafe;
    const start = await space.set(() => space.sets.only(space.initial));
    const found = await improviso.explore(
      start,
      async (set) => set,
      async (set) => (await unsafeIn(set)) !== EMPTY,
    );
    [this.reduction, this.countSteps] = [improviso, () => improviso.countSteps(found)];
    return { space, states: found.visited, unsafe: await unsafeIn(found.visited) };
  }

  async refuteTemporal(reached: Reached): Promise<Path[]> {
    const { model, branching } = this.job;
    const search = branching && new BranchingSearch(reached.space, branching, reached.states, this.reduction);
    const path = await (search ? search.refute() : lasso(model, reached));
    return path ? [path] : [];
  }

  /** A search that stopped at a violation did not take every step from its states, and counts none. */
  async figures({ space, states, unsafe }: Reached, more = 0n): Promise<Figures> {
    const steps = this.countSteps ?? (() => countSteps(space, states, space.encoding.steps));
    return {
      ...figure("states", new Census(space.forest).size(states) + more),
      ...figure("transitions", unsafe === EMPTY ? await steps() : 0n),
    };
  }

  cutShort(thrown: unknown): Counts {
    // V8 has its own limits, for the size of a map and the depth of the stack.
    const limit = thrown instanceof RangeError ? "memory" : limitOf(thrown);
    return { ...figure("states", this.account.states), transitions: 0, boundMet: false, limit };
  }
}

function stepCount(model: Model): number {
  return possibleSteps(model).length * (1 + (model.property?.transitions.length ?? 0));
}

function alarmFor({ encoding, rules, images, sets }: Space, { query }: Job): Alarm {
  const unsafe = rules.filter(encoding.unsafe(query.invariants));
  if (!query.deadlock) return (set) => images.after(set, unsafe);
  const enabled = rules.filter(encoding.system.flatMap(({ enabled }) => enabled));
  return (set) => sets.union(images.after(set, unsafe), images.without(set, enabled));
}

async function meets({ space, states }: Reached, conditions: readonly Term[]): Promise<boolean> {
  const filter = space.rules.filter(conditions);
  return (await space.run(() => space.images.after(states, filter))) !== EMPTY;
}

/** Each ends with the processes in other control states, so that a repair learns something new from it. */
async function pathsToUnsafe({ space, states, unsafe }: Reached, most: number): Promise<Path[]> {
  const { sets, layout } = space;
  const paths = new Paths(space, space.steps);
  const found: Path[] = [];
  for (let left = unsafe; left !== EMPTY && found.length < most;) {
    const target = paths.nearest(left);
    const points = await paths.between(space.initial, target, states);
    found.push({ points: points.slice(0, 1 + points.findIndex((point) => sets.has(unsafe, point))) });
    const state = layout.stateOf(target);
    const elsewhere = layout.model.processes.map(({ name, states }) =>
      not(inState(name, states[state[slotsOf(layout.model).process(name).slot]])),
    );
    const filter = space.rules.filter(space.encoding.holds(any(elsewhere)));
    left = await space.set(() => space.images.after(left, filter));
  }
  return found;
}

async function lasso({ property, acceptance }: Model, { space, states }: Reached): Promise<Path | undefined> {
  if (!property) return undefined;
  const among = (names: Iterable<string>): Expr => any(Array.from(names, (state) => inState(property.name, state)));
  const recurrent = space.rules.filter(space.encoding.holds(among(candidateStates(property))));
  const demands = [...acceptance.map(({ states }) => states), among(property.accepting)];
  const cycles = new Cycles(space, space.encoding.steps, space.steps, demands);
  const cycle = await cycles.find(await space.set(() => space.images.after(states, recurrent)));
  return cycle && joined(await new Paths(space, space.steps).between(space.initial, cycle.points[0], states), cycle);
}
