import { recurrentEdges } from "../../src/analysis/recurrence.js";
import { all, not, strengthenGuard } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Transition } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { outgoing } from "../../src/model/traverse.js";
import { recordMarks } from "./bookkeeping.js";
import { overCopies } from "./copies.js";

/** How many sets one edge may test. Passing several at once shortens lassos; testing all would be quadratic. */
const LOOKAHEAD = 3;

/**
 * Lowers acceptance sets and marks to a plain Büchi property process, of a size linear in the number of sets.
 *
 * Inside an accepting component, a state at level i waits for set i. The last level is the original state: it waits for
 * an accepting state, and then starts the next round. Other components have that level only.
 */
export function degeneralise(generalised: Model): Model {
  if (!generalised.property || generalised.acceptance.length === 0) return generalised;
  const model = recordMarks(generalised);
  const { property } = generalised;
  const last = model.acceptance.length;
  const edges = outgoing(property);
  const accepting = new Set(property.accepting);
  const isRecurrent = recurrentEdges(property);
  const levels = new Levels(model, last);

  const transitions: Transition[] = [];
  for (const state of property.states) levels.name(state, last);
  for (const { name, state, level } of levels.found) {
    for (const edge of edges.get(state)!) {
      const start = !isRecurrent(edge) ? last : level === last && accepting.has(state) ? 0 : level;
      for (const next of climb(model, edge, start)) {
        const copy = { ...edge, from: name, to: levels.name(edge.to, next.level), marks: undefined };
        transitions.push(strengthenGuard(copy, next.condition));
      }
    }
  }
  const plain = overCopies(property, (state) => levels.copies(state), transitions);
  return { ...model, property: plain, acceptance: [] };
}

/** The levels that an edge can reach from `start`. In every state, exactly one of the conditions holds. */
function climb({ acceptance }: Model, { marks }: Transition, start: number): { condition: Expr; level: number }[] {
  const stops = [];
  const passed: Expr[] = [];
  let level = start;
  for (; level < acceptance.length; level++) {
    const { states } = acceptance[level];
    if (marks?.includes(level) || (states.kind === "literal" && states.value)) continue;
    if (states.kind === "literal" || passed.length === LOOKAHEAD) break;
    stops.push({ condition: all([...passed, not(states)]), level });
    passed.push(states);
  }
  return [{ condition: all(passed), level }, ...stops.reverse()];
}

/** Names the copies of the property's states as they are found. */
class Levels {
  readonly found: { readonly name: string; readonly state: string; readonly level: number }[] = [];
  private readonly names = new Map<string, Map<number, string>>();
  private readonly fresh: (wanted: string) => string;

  constructor(
    model: Model,
    private readonly last: number,
  ) {
    this.fresh = freshNames(model);
  }

  name(state: string, level: number): string {
    const byLevel = this.names.get(state) ?? new Map<number, string>();
    if (!byLevel.has(level)) {
      const name = level === this.last ? state : this.fresh(`${state}_${level}`);
      this.names.set(state, byLevel.set(level, name));
      this.found.push({ name, state, level });
    }
    return byLevel.get(level)!;
  }

  copies(state: string): string[] {
    return [...this.names.get(state)!.values()];
  }
}
