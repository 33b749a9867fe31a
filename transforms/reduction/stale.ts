// A shared value is stale if no process can read it before writing it. That depends on where all the processes are, so
// the step that may make it stale tests that, and puts it back to its initial value. docs/internals/reductions.md has the argument.
import { type Footprint, footprintsOf } from "../../src/analysis/footprint.js";
import { append, groupBy } from "../../src/analysis/groups.js";
import type { Location } from "../../src/analysis/location.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { isModest, truthOf } from "../../src/analysis/specialise.js";
import { all, any, assign, binary, FALSE, globalRef, literal, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, Model, Process, Transition } from "../../src/model/model.js";
import { hasMembarrier } from "../../src/model/placement.js";
import { slotName, slotsOf } from "../../src/model/slots.js";
import { expressions, isGlobal, subexpressions, targets } from "../../src/model/traverse.js";
import type { Buffered } from "../store-buffers/insert.js";
import { globalsOf, type Interest, interestOf } from "./interest.js";

/** Expression nodes in all resets together, and elements of one array. */
const MOST = { nodes: 6000, elements: 32 };

export interface StaleResets {
  readonly affected: readonly string[];
  /** The model may have gained guards since it was analysed. */
  addTo(model: Model): Model;
}

interface Element {
  readonly target: VariableRef;
  readonly slot: number;
  readonly readers: readonly Process[];
}

/** `model` is `buffered.model`, perhaps with less data. */
export function staleResets(model: Model, buffered: Buffered, observed: ReadonlySet<Location>): StaleResets {
  const { source, options, digitised } = buffered;
  const affected: string[] = [];
  const added = new Map<Transition, Assignment[]>();
  let nodes = 0;
  const fits = !options.summary && !digitised && !hasMembarrier(source) && source.processes.every(isModest);
  for (const { target, slot, readers } of fits ? candidates(model, source, observed) : []) {
    const interests = new Map(readers.map((one) => [one.name, interestOf(one, model)]));
    const resets = resetsOf(target, slot, interests, model, buffered);
    const size = resets.reduce((sum, [, { value }]) => sum + subexpressions(value).length, 0);
    if (resets.length === 0 || nodes + size > MOST.nodes) continue;
    nodes += size;
    affected.push(slotName(slotsOf(model).all[slot]));
    for (const [{ transition }, reset] of resets) append(added, transition, reset);
  }
  const extend = (process: Process, p: number): Process => ({
    ...process,
    transitions: process.transitions.map((transition, t) => {
      const resets = added.get(model.processes[p].transitions[t]);
      return resets ? { ...transition, effect: [...transition.effect, ...resets] } : transition;
    }),
  });
  return {
    affected,
    addTo: (later) => (added.size > 0 ? { ...later, processes: later.processes.map(extend) } : later),
  };
}

/** The elements of globals that vary, and whose readers all write them too. */
function* candidates(model: Model, source: Model, observed: ReadonlySet<Location>): Generator<Element> {
  const namesIn = (nodes: readonly Expr[]): Set<string> => new Set(nodes.filter(isGlobal).map(({ name }) => name));
  const uses = source.processes.map((process) => {
    const read = [...process.transitions.flatMap(expressions), ...process.assertions.map(({ condition }) => condition)];
    const written = namesIn(process.transitions.flatMap(targets));
    return { process, read: namesIn(read.flatMap((expr) => subexpressions(expr))), written };
  });
  for (const { name, array, constant, initial } of source.variables) {
    const reading = uses.filter(({ read }) => read.has(name));
    if (constant || initial.length > MOST.elements || reading.some(({ written }) => !written.has(name))) continue;
    for (const element of initial.keys()) {
      const target = globalRef(name, array ? literal(element) : undefined);
      const slot = slotsOf(model).variable(target).slot + element;
      const { min, max } = rangesOf(model).slot(slot);
      if (min < max && !observed.has(slot)) yield { target, slot, readers: reading.map(({ process }) => process) };
    }
  }
}

/** A rendezvous gets none, since one more assignment to a global could make a conflict. */
function resetsOf(
  target: VariableRef,
  slot: number,
  readers: ReadonlyMap<string, Interest>,
  model: Model,
  { queues }: Buffered,
): [Footprint, Assignment][] {
  const { variable, slot: first } = slotsOf(model).variable(target);
  const globals = globalsOf([slot]);
  const own = queues.filter(({ location }) => location?.variable === target.name && location.element === slot - first);
  /** A process with a store pending will read that store, or a later one. */
  const unmasked = (name: string): Expr => own.find(({ owner }) => owner === name)?.empty ?? TRUE;
  const holds = new Map<string, Expr>();
  for (const [name, interest] of readers) {
    const live = interest.where((state) => interest.at(state, "live", globals));
    holds.set(name, live.kind === "literal" && !live.value ? FALSE : all([live, unmasked(name)]));
    if (holds.get(name) === TRUE) return [];
  }
  const resets: [Footprint, Assignment][] = [];
  for (const [{ name }, footprints] of groupBy(footprintsOf(model).values(), ({ process }) => process)) {
    const interest = readers.get(name);
    const others = [...holds].flatMap(([other, condition]) => (other === name ? [] : [condition]));
    const masks = new Set(rangesOf(model).evaluate(unmasked(name)).reads);
    for (const footprint of footprints.filter(({ possible, rendezvous }) => possible && !rendezvous)) {
      const { transition, writes } = footprint;
      const [before, after] = [transition.from, transition.to].map((s) => interest?.at(s, "live", globals) ?? FALSE);
      const hides = [...masks].some((mask) => writes.has(mask));
      if (!writes.has(slot) && (before === FALSE || (after === TRUE && !hides))) continue;
      const self = after === FALSE ? FALSE : all([after, unmasked(name)]);
      if (self !== TRUE)
        resets.push([footprint, resetUnless(any([self, ...others]), target, variable.initial[slot - first])]);
    }
  }
  return resets;
}

function resetUnless(held: Expr, target: VariableRef, initial: number): Assignment {
  if (held === FALSE) return assign(target, literal(initial));
  if (initial === 0) return assign(target, binary(target, "*", truthOf(held)));
  const offset = binary(binary(target, "-", literal(initial)), "*", truthOf(held));
  return assign(target, binary(offset, "+", literal(initial)));
}
