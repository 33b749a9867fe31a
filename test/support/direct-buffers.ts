import fc from "fast-check";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, UserOrigin } from "../../src/model/model.js";
import { type PlacementItem, sites } from "../../src/model/placement.js";
import { slotsOf, type State } from "../../src/model/slots.js";
import { targets } from "../../src/model/traverse.js";
import { catchFault, evaluate } from "../../src/semantics/evaluate.js";
import { Fault, Interpreter, type Move, type Step } from "../../src/semantics/interpreter.js";
import type { BufferOptions } from "../../transforms/store-buffers/plan.js";
import { type Features, randomModel } from "./random-model.js";
import { ERROR } from "./state-graph.js";

/** `fenced` marks the last store before a store fence. */
interface Pending {
  slot: number;
  value: number;
  fenced?: boolean;
}

export interface DirectState {
  /** A state of the source model. */
  memory: State;
  /** For each process, its pending stores in the order of issue. */
  buffers: Pending[][];
  /** Pairs of a process at a membarrier and another, which have not yet been without pending stores together. */
  awaited?: number[][];
}

export interface DirectGraph {
  states: DirectState[];
  /** A flush has no step. */
  edges: { step?: Step; to: number }[][];
  /** The states in which an enabled write meets a full queue. */
  boundMet: Set<number>;
  /** For each state, the steps that only wait for room. */
  cramped: Step[][];
  /** An expression's value in memory, or as a process sees it. */
  evaluate(expr: Expr, state: DirectState, process?: string): number | Fault;
}

/**
 * Store buffers as lists beside the interpreter, sharing no code with the pass. The property process is ignored.
 * With store fences, it says what happens only as long as no bound is met. Undefined beyond `limit` states.
 */
export function directGraph(model: Model, options: BufferOptions, limit = 3000): DirectGraph | undefined {
  const { memory: kind, depth, placement = [], unbuffered } = options;
  const slots = slotsOf(model);
  const index = (name: string) => model.processes.findIndex((process) => process.name === name);
  const isShared = (t: VariableRef) => !t.process && !slots.variable(t).variable.ghost;
  const says = ({ transition }: Pick<Move, "transition">, kind: string, variable?: string) =>
    !!transition.orderings?.some((one) => one.kind === kind && (one.kind !== "atomic" || one.variable === variable));
  const globalTargets = (move: Pick<Move, "transition">) => targets(move.transition).filter(isShared);
  const placed = ({ process, transition }: Move, kind: string, variable?: string) =>
    says({ transition }, kind, variable) ||
    (kind !== "sfence" && says({ transition }, "locked")) ||
    (kind === "fence" && says({ transition }, "membarrier")) ||
    placement.some(
      (item) =>
        item.kind === kind &&
        item.process === process.name &&
        item.transition === (transition.origin as UserOrigin).transition &&
        (item.kind !== "atomic" || item.variable === variable),
    );
  const routes = (move: Move) =>
    globalTargets(move).map(({ name }, i, all) => {
      const atomic = (t: { name: string }) => placed(move, "atomic", t.name);
      if (atomic({ name })) return "atomic";
      return kind === "sc" || unbuffered?.has(name) || (kind === "tso" && all.slice(i).some(atomic)) ? "now" : "later";
    });
  const capacity = model.processes.map(({ transitions }) =>
    Math.max(depth, ...transitions.map((transition) => globalTargets({ transition }).length)),
  );
  const view = (memory: State, buffer: Pending[], slot: number) =>
    buffer.findLast((entry) => entry.slot === slot)?.value ?? memory[slot];

  let buffers: Pending[][] = [];
  let remaining = new Map<Move, string[]>();
  let replaced = false;
  let awaited: number[][] = [];
  let sender: Move | undefined;
  const unsettled = (pairs: number[][], lists: Pending[][]) =>
    pairs.filter((pair) => pair.some((p) => lists[p].length));
  const arrive = ({ process, transition: { to } }: Move) => {
    const p = index(process.name);
    const calls = process.transitions.some(
      (transition) => transition.from === to && says({ transition }, "membarrier"),
    );
    const others = [...model.processes.keys()].filter((q) => calls && q !== p);
    awaited = [...awaited.filter(([caller]) => caller !== p), ...others.map((q) => [p, q])].sort();
  };
  const interpreter = new Interpreter(model, {
    read: (state, slot, move) => view(state, buffers[index(move.process.name)], slot),
    write(state, slot, value, move, target) {
      const p = index(move.process.name);
      if (slots.all[slot].kind === "control") {
        // There is a moment between the two sides of a rendezvous.
        if (move === sender) awaited = unsettled(awaited, buffers);
        arrive(move);
      }
      const route = target && isShared(target) ? remaining.get(move)!.shift() : "now";
      if (route === "atomic") buffers[p] = buffers[p].filter((entry) => entry.slot !== slot);
      if (route !== "later") return void (state[slot] = value);
      const queue = buffers[p].filter((entry) => entry.slot === slot);
      const full = kind === "pso" && queue.length === depth;
      replaced ||= full;
      buffers[p] = buffers[p].map((entry) => (full && entry === queue.at(-1) ? { ...entry, value } : entry));
      if (!full) buffers[p].push({ slot, value });
    },
  });

  /** The stores between one store fence and the next. */
  const epochs = (buffer: Pending[]) => {
    const groups: Pending[][] = [[]];
    for (const entry of buffer) {
      groups.at(-1)!.push({ slot: entry.slot, value: entry.value });
      if (entry.fenced) groups.push([]);
    }
    return groups;
  };
  const join = (groups: Pending[][]) =>
    groups.flatMap((group, g) =>
      group.map((e, i) => ({ ...e, fenced: g < groups.length - 1 && i === group.length - 1 })),
    );
  /** Under PSO, the order of stores to different locations within an epoch means nothing. */
  const normal = (buffer: Pending[]) =>
    join(epochs(buffer).map((group) => (kind === "pso" ? group.sort((a, b) => a.slot - b.slot) : group)));

  const storeFence = (move: Move) => kind === "pso" && placed(move, "sfence");
  const waits = (move: Move, buffer: Pending[]) => {
    const atomic = routes(move).includes("atomic");
    if (placed(move, "fence") || (atomic && (kind === "tso" || storeFence(move)))) return buffer.length > 0;
    return atomic && buffer.some((entry) => entry.fenced);
  };
  const lacksRoom = (move: Move, buffer: Pending[]) =>
    kind === "tso" &&
    buffer.length + routes(move).filter((route) => route === "later").length > capacity[index(move.process.name)];

  const states: DirectState[] = [];
  const ids = new Map<string, number>();
  const idOf = (memory: State, buffers: Pending[][], pairs: number[][] = []) => {
    const state = { memory, buffers: buffers.map(normal), awaited: unsettled(pairs, buffers) };
    const key = JSON.stringify(state);
    if (!ids.has(key)) ids.set(key, states.push(state) - 1);
    return ids.get(key)!;
  };

  const boundMet = new Set<number>();
  const cramped: Step[][] = [];
  const stepsFrom = (state: DirectState, id: number) => {
    cramped[id] = [];
    const own = (move: Move) => state.buffers[index(move.process.name)];
    buffers = state.buffers;
    return interpreter.systemSteps(state.memory).flatMap((step) => {
      if (step.moves.some((move) => waits(move, own(move)))) return [];
      const isHeld = (move: Move) => state.awaited!.some(([caller]) => caller === index(move.process.name));
      if (step.moves.some((move) => says(move, "membarrier") && isHeld(move))) return [];
      if (step.moves.some((move) => lacksRoom(move, own(move)))) return (boundMet.add(id), cramped[id].push(step), []);
      buffers = [...state.buffers];
      for (const move of step.moves.filter(storeFence))
        buffers[index(move.process.name)] = join([...epochs(own(move)), []]);
      remaining = new Map(step.moves.map((move) => [move, routes(move)]));
      replaced = false;
      [awaited, sender] = [state.awaited!, step.moves.length > 1 ? step.moves[0] : undefined];
      const after = interpreter.fire(state.memory, step);
      if (replaced) boundMet.add(id);
      return [{ step, to: after instanceof Fault ? ERROR : idOf(after, buffers, awaited) }];
    });
  };
  const flushesFrom = ({ memory, buffers, awaited }: DirectState) => {
    const committed = model.processes.map((p) => p.committed.includes(interpreter.controlState(p, memory)));
    return buffers.flatMap((buffer, p) => {
      if (committed.includes(true) && !committed[p]) return [];
      const [first, ...later] = epochs(buffer);
      const heads = first.filter((e, i) => i === (kind === "tso" ? 0 : first.findIndex(({ slot }) => slot === e.slot)));
      return heads.map((head) => ({
        to: idOf(
          memory.with(head.slot, head.value),
          buffers.with(p, join([first.filter((e) => e !== head), ...later])),
          awaited,
        ),
      }));
    });
  };

  idOf(
    interpreter.initial,
    model.processes.map(() => []),
  );
  const edges = [];
  for (const [id, state] of states.entries()) {
    if (states.length > limit) return undefined;
    edges.push([...stepsFrom(state, id), ...flushesFrom(state)]);
  }
  const valueOf: DirectGraph["evaluate"] = (expr, { memory, buffers }, process) =>
    catchFault(() => evaluate(expr, slots, (slot) => view(memory, process ? buffers[index(process)] : [], slot)));
  return { states, edges, boundMet, cramped, evaluate: valueOf };
}

/** A random model with a random placement of these kinds, which is often sparse or empty. */
export function randomPlacedModel(features: Features = {}, kinds: PlacementItem["kind"][] = ["atomic", "fence"]) {
  const rolls = fc.noBias(fc.noShrink(fc.uint8Array({ minLength: 61, maxLength: 61 })));
  return fc.tuple(randomModel(features), rolls).map(([model, rolls]) => {
    const share = [0, 30, 60, 120][rolls[60] % 4];
    return { model, placement: sites(model, kinds).filter((_, i) => rolls[i % 60] < share) };
  });
}
