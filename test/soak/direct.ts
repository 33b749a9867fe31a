// Verdicts by the definitions, on the graph of the direct semantics. No pass, engine or reduction has a part in them.

import { components } from "../../src/analysis/components.js";
import type { Specification } from "../../src/analysis/obligation.js";
import { withAutomaton } from "../../src/ltl/attach.js";
import type { Ctl } from "../../src/ltl/ctl.js";
import { BINARY } from "../../src/model/arithmetic.js";
import { inState } from "../../src/model/build.js";
import { invariantsOf, isTimed, strictBound } from "../../src/model/clocks.js";
import type { Expr } from "../../src/model/expression.js";
import type { AcceptanceSet, ClockBound, Model, Process, Transition } from "../../src/model/model.js";
import { bears, hasMembarrier } from "../../src/model/placement.js";
import { Fault } from "../../src/semantics/interpreter.js";
import type { BufferOptions } from "../../transforms/store-buffers/plan.js";
import { type DirectGraph, directGraph } from "../support/direct-buffers.js";
import { countGraph, ERROR, type StateGraph } from "../support/state-graph.js";

export interface Truth {
  readonly violated: boolean;
  /** Whether no step meets a full queue, so that longer ones change nothing. */
  readonly complete: boolean;
  readonly counts?: ReturnType<typeof countGraph>;
}

const MOST_STATES = 1500;

/** Undefined where the graph is too large, or the direct semantics do not say. */
export function truthOf(model: Model, specification: Specification, options: BufferOptions): Truth | undefined {
  const { formulas = [], ctl = [], deadlock } = specification;
  const timed = isTimed(model);
  if (timed && (strictBound(model) || deadlock || model.property || formulas.length + ctl.length > 0)) return undefined;
  const graph = directGraph(model, options, MOST_STATES);
  const storeFences = model.processes.some(({ transitions }) => transitions.some((one) => bears(one, "sfence")));
  if (!graph || (storeFences && graph.boundMet.size > 0)) return undefined;
  const system = new System(model, graph, options.memory, specification);
  const { reached, fails } = timed ? system.inTime() : system.atAnyTime();
  const products = [model, ...formulas.map(({ formula }) => withAutomaton(model, formula))];
  return {
    violated:
      fails ||
      reached.some((state) => system.isUnsafe(state)) ||
      products.some(({ property, acceptance }) => property && system.isAccepted(property, acceptance)) ||
      ctl.some(({ formula }) => !system.label(formula)[0]),
    complete: graph.boundMet.size === 0,
    counts: timed || storeFences || hasMembarrier(model) ? undefined : countGraph(graph as unknown as StateGraph),
  };
}

type Edge = DirectGraph["edges"][number][number];

/** An edge of the system, between two nodes of the system or of a product. */
interface Arc {
  readonly state: number;
  readonly edge: Edge;
  readonly to: number;
  /** The automaton's part. */
  readonly move?: Transition;
}

class System {
  private readonly ids: number[];
  /** A deadlock stutters. */
  private readonly edges: Edge[][];

  constructor(
    private readonly model: Model,
    private readonly graph: DirectGraph,
    private readonly memory: BufferOptions["memory"],
    private readonly specification: Specification,
  ) {
    this.ids = [...graph.states.keys()];
    this.edges = graph.edges.map((out, to) => (out.length > 0 ? out : [{ step: { moves: [] }, to }]));
  }

  atAnyTime() {
    return { reached: this.ids, fails: this.edges.flat().some(({ to }) => to === ERROR) };
  }

  /** In whole units of time. No bound is above 3. */
  inTime() {
    const { processes } = this.model;
    type Clocks = Record<string, number>;
    const meets = (clocks: Clocks, { name }: Process, bounds: readonly ClockBound[] = []) =>
      bounds.every(({ clock, operator, limit }) => BINARY[operator](clocks[`${name}.${clock}`], limit));
    const known = new Map<string, { state: number; clocks: Clocks }>();
    const reach = (state: number, clocks: Clocks) => known.set(`${state} ${Object.values(clocks)}`, { state, clocks });
    const names = processes.flatMap(({ name, clocks = [] }) => clocks.map((clock) => `${name}.${clock.name}`));
    reach(0, Object.fromEntries(names.map((name) => [name, 0])));
    for (const { state, clocks } of known.values()) {
      const later = Object.fromEntries(names.map((name) => [name, Math.min(clocks[name] + 1, 4)]));
      const waits = processes.every((one) => meets(later, one, invariantsOf(one, this.controlState(one, state))));
      if (waits && this.committed(state).length === 0) reach(state, later);
      for (const { step: { moves } = { moves: [] }, to } of this.edges[state]) {
        const resets = moves.flatMap(({ process, transition }) =>
          transition.resets?.map((c) => `${process.name}.${c}`),
        );
        const after = Object.fromEntries(names.map((name) => [name, resets.includes(name) ? 0 : clocks[name]]));
        const allowed = moves.every(
          ({ process, transition }) =>
            meets(clocks, process, transition.clockGuard) &&
            meets(after, process, invariantsOf(process, transition.to)),
        );
        if (allowed && to === ERROR) return { reached: [], fails: true };
        if (allowed) reach(to, after);
      }
    }
    return { reached: [...new Set(Array.from(known.values(), ({ state }) => state))], fails: false };
  }

  isUnsafe(state: number): boolean {
    const { processes } = this.model;
    const { invariants = [], deadlock } = this.specification;
    const breaks = (process: Process) =>
      process.assertions.some(
        (claim) => claim.state === this.controlState(process, state) && !this.holds(claim.condition, state, process),
      );
    const ended = () => processes.every((one) => one.ends?.includes(this.controlState(one, state)));
    return (
      invariants.some((invariant) => !this.holds(invariant, state)) ||
      processes.some(breaks) ||
      (!!deadlock && this.graph.edges[state].length === 0 && !ended())
    );
  }

  isAccepted({ states, initial, accepting, transitions }: Process, sets: readonly AcceptanceSet[]): boolean {
    const { length } = states;
    const arcs = new Map<number, Arc[]>([[states.indexOf(initial), []]]);
    for (const [node, out] of arcs) {
      const state = Math.floor(node / length);
      for (const move of transitions) {
        if (move.from !== states[node % length] || (move.guard && !this.holds(move.guard, state))) continue;
        const next = states.indexOf(move.to);
        for (const edge of this.edges[state]) out.push({ state, edge, move, to: edge.to * length + next });
      }
      for (const { to } of out) if (!arcs.has(to)) arcs.set(to, []);
    }
    const accepts = (cycle: Arc[]) =>
      cycle.some(({ move }) => accepting.includes(move!.from)) &&
      sets.every((set, i) =>
        cycle.some(({ state, move }) => move!.marks?.includes(i) || this.holds(set.states, state)),
      );
    return this.fairCycles(arcs).some(accepts);
  }

  label(formula: Ctl): boolean[] {
    const { ids, edges } = this;
    const next = (p: boolean[]) => ids.map((s) => edges[s].some(({ to }) => p[to]));
    const until = (p: boolean[], q: boolean[]): boolean[] => {
      const more = next(q).map((follows, s) => q[s] || (p[s] && follows));
      return more.every((one, s) => one === q[s]) ? q : until(p, more);
    };
    if (formula.kind === "atom") return ids.map((s) => this.holds(formula.expr, s));
    if ("left" in formula) {
      const [p, q] = [this.label(formula.left), this.label(formula.right)];
      return formula.kind === "EU"
        ? until(p, q)
        : ids.map((s) => (formula.kind === "and" ? p[s] && q[s] : p[s] || q[s]));
    }
    const p = this.label(formula.operand);
    if (formula.kind !== "EG") return formula.kind === "EX" ? next(p) : p.map((one) => !one);
    const arcsFrom = (state: number) => (p[state] ? edges[state].map((edge) => ({ state, edge, to: edge.to })) : []);
    const cycles = this.fairCycles(new Map(ids.map((s) => [s, arcsFrom(s)])));
    const cyclic = new Set(cycles.flat().map(({ state }) => state));
    return until(
      p,
      ids.map((s) => cyclic.has(s)),
    );
  }

  /** The arcs of each fair component. A committed process excuses the queues that it holds up only if that is for good. */
  private fairCycles(arcs: ReadonlyMap<number, Arc[]>): Arc[][] {
    return [false, true].flatMap((stuck) => {
      const from = (node: number) => arcs.get(node)!.filter(({ state }) => !stuck || this.committed(state).length > 0);
      return components(arcs.keys(), (node) => from(node).map(({ to }) => to)).flatMap((members) => {
        const inside = new Set(members);
        const cycle = members.flatMap(from).filter(({ to }) => inside.has(to));
        const fair =
          cycle.length > 0 && this.flushes(cycle, stuck) && (!this.specification.fair || this.movesAll(cycle));
        return fair ? [cycle] : [];
      });
    });
  }

  /** Whether each queue is at some point empty, or flushes. */
  private flushes(cycle: readonly Arc[], stuck: boolean): boolean {
    const { states } = this.graph;
    return this.model.processes.every((owner, p) =>
      states[cycle[0].state].buffers[p].every(({ slot }) => {
        const length = (state: number) =>
          states[state].buffers[p].filter((entry) => this.memory === "tso" || entry.slot === slot).length;
        return cycle.some(
          ({ state, edge }) =>
            length(state) === 0 ||
            (!edge.step && length(edge.to) < length(state)) ||
            (stuck && !this.committed(state).includes(owner)),
        );
      }),
    );
  }

  /** Whether each process at some point moves, or is disabled. One that only waits for room is enabled. */
  private movesAll(cycle: readonly Arc[]): boolean {
    return this.model.processes.every(({ name }) => {
      const own = (step: Edge["step"]) => step?.moves.filter(({ process }) => process.name === name) ?? [];
      const wanted = (state: number) => [...this.edges[state].map(({ step }) => step), ...this.graph.cramped[state]];
      return cycle.some(
        ({ state, edge }) =>
          own(edge.step).some(({ transition: { origin } }) => !("tentative" in origin && origin.tentative)) ||
          wanted(state).flatMap(own).length === 0,
      );
    });
  }

  private committed(state: number): Process[] {
    return this.model.processes.filter((one) => one.committed.some((s) => this.holds(inState(one.name, s), state)));
  }

  private controlState({ name, states }: Process, state: number): string {
    return states.find((one) => this.holds(inState(name, one), state))!;
  }

  private holds(condition: Expr, state: number, reader?: Process): boolean {
    const value = this.graph.evaluate(condition, this.graph.states[state], reader?.name);
    return value !== 0 && !(value instanceof Fault);
  }
}
