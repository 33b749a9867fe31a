// Where a process of the user's model reads an element of a global: in its next step, or before it next writes it.
// Both are told by its control state and, if it picks elements by a local, by the value of that.
import { groupBy } from "../../src/analysis/groups.js";
import { liveSlots } from "../../src/analysis/liveness.js";
import { elementsNamed } from "../../src/analysis/location.js";
import { indexLocals } from "../../src/analysis/order/unfold.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { isAmong, isNever, specialise, specialiseExpr, valuesIn } from "../../src/analysis/specialise.js";
import { all, any, FALSE, inState, localRef, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, Process, Transition } from "../../src/model/model.js";
import { type Slots, slotsOf } from "../../src/model/slots.js";
import { children, expressions, isGlobal, outgoing, subexpressions } from "../../src/model/traverse.js";

const MOST = { locals: 2, values: 16 };

/** A set of slots of globals is a number, with a bit for each. */
export type Globals = bigint;

export function globalsOf(slots: Iterable<number>): Globals {
  let set = 0n;
  for (const slot of slots) set |= 1n << BigInt(slot);
  return set;
}

/** A control state, with a value of the local or with any. */
interface Place {
  next: Globals;
  live: Globals;
  readonly edges: { readonly to: Place; readonly kills: Globals }[];
}

type PlaceAt = (state: string, value?: number) => Place;

const known = new WeakMap<Model, Map<Process, Interest>>();

/** `user` is the process before buffers and reductions. The answers are conditions on the states of `model`. */
export function interestOf(user: Process, model: Model): Interest {
  if (!known.has(model)) known.set(model, new Map());
  const interests = known.get(model)!;
  if (!interests.has(user)) interests.set(user, new Interest(user, model));
  return interests.get(user)!;
}

export class Interest {
  private readonly views: { local?: VariableRef; place: PlaceAt }[];
  private readonly process: Process;
  private readonly states: readonly string[];
  private liveAt?: ReadonlyMap<string, readonly number[]>;

  constructor(
    user: Process,
    private readonly model: Model,
  ) {
    const [slots, ranges] = [slotsOf(model), rangesOf(model)];
    this.process = slots.process(user.name).process;
    this.states = user.states.filter((state) => ranges.reaches(this.process, state));
    const domains = indexLocals(user)
      .map((local) => ({ local, range: ranges.evaluate(local).value }))
      .filter(({ range }) => range.max - range.min < MOST.values)
      .slice(0, MOST.locals);
    this.views = domains.map(({ local, range }) => ({ local, place: placesOf(user, local, valuesIn(range), slots) }));
    if (domains.length === 0) this.views.push({ place: placesOf(user, localRef(user.name, ""), [], slots) });
  }

  /** False only if the process, which is in that state, has no such interest in any of the globals. */
  at(state: string, when: "next" | "live", globals: Globals): Expr {
    const tests = this.views.map(({ local, place }) => {
      if ((place(state)[when] & globals) === 0n) return FALSE;
      if (!local || (when === "live" && !this.isComputed(local, state))) return TRUE;
      const range = rangesOf(this.model).evaluate(local, { process: this.process, state }).value;
      const values = valuesIn(range).filter((value) => place(state, value)[when] & globals);
      return isAmong(local, values, range);
    });
    return tests.includes(FALSE) ? FALSE : all(tests);
  }

  /** Holds where the process is in a state whose test holds. */
  where(test: (state: string) => Expr): Expr {
    const among = (states: readonly string[]): Expr => {
      const others = this.states.filter((state) => !states.includes(state));
      const some = (list: readonly string[]): Expr => any(list.map((state) => inState(this.process.name, state)));
      return states.length <= others.length ? some(states) : not(some(others));
    };
    const groups = [...groupBy(this.states, test)].filter(([condition]) => condition !== FALSE);
    return any(groups.map(([condition, states]) => all([among(states), condition])));
  }

  /**
   * Whether the local is sure to have the value that the user's text gives it. Where `model` has no more use for it,
   * it may have been reset or sliced away, and would then name the wrong element as the one about to be overwritten.
   */
  private isComputed(local: VariableRef, state: string): boolean {
    if (!this.liveAt) {
      const live = liveSlots(this.model, this.process);
      this.liveAt = new Map(this.process.states.map((one) => [one, live(one)]));
    }
    return this.liveAt.get(state)!.includes(slotsOf(this.model).variable(local).slot);
  }
}

/** It goes by the text alone, so it holds for any values of the other variables. */
function placesOf(process: Process, local: VariableRef, values: readonly number[], slots: Slots): PlaceAt {
  const fresh = (): Place => ({ next: 0n, live: 0n, edges: [] });
  const cases = [undefined, ...values];
  const places = new Map(process.states.map((state) => [state, new Map(cases.map((value) => [value, fresh()]))]));
  const placeAt = (state: string, value?: number): Place =>
    places.get(state)!.get(value) ?? places.get(state)!.get(undefined)!;
  const leaving = outgoing(process);
  const claims = groupBy(process.assertions, ({ state }) => state);
  for (const [state, byValue] of places) {
    for (const [value, place] of byValue) {
      const claimed = (claims.get(state) ?? []).map(({ condition }) => specialiseExpr(condition, local, value, slots));
      place.next = place.live = readBy(claimed, slots);
      for (const whole of leaving.get(state)!) {
        const { transition, after } = specialise(whole, local, value, slots);
        if (isNever(transition)) continue;
        const { exposed, kills } = dataFlow(transition, slots);
        place.next |= readBy(expressions(transition), slots);
        place.live |= exposed;
        place.edges.push({ to: placeAt(whole.to, after), kills });
      }
    }
  }
  const backwards = [...places.values()].flatMap((byValue) => [...byValue.values()]).reverse();
  for (let changed = true; changed;) {
    changed = false;
    for (const place of backwards) {
      const before = place.live;
      for (const { to, kills } of place.edges) place.live |= to.live & ~kills;
      changed ||= place.live !== before;
    }
  }
  return placeAt;
}

/** What the transition may read before it writes it, and what it is sure to write. */
function dataFlow(transition: Transition, slots: Slots): { exposed: Globals; kills: Globals } {
  const { sync, effect } = transition;
  let [exposed, kills] = [readBy(expressions({ ...transition, effect: [] }), slots), 0n];
  const store = (target: VariableRef): void => {
    if (isGlobal(target) && (target.index?.kind ?? "literal") === "literal") kills |= named(target, slots);
  };
  if (sync?.kind === "receive") sync.targets.forEach(store);
  for (const { target, value } of effect) {
    exposed |= readBy([value, ...children(target)], slots) & ~kills;
    store(target);
  }
  return { exposed, kills };
}

function readBy(exprs: readonly Expr[], slots: Slots): Globals {
  const nodes = exprs.flatMap((expr) => subexpressions(expr));
  return nodes.reduce((set, node) => (isGlobal(node) ? set | named(node, slots) : set), 0n);
}

export function named(reference: VariableRef, slots: Slots): Globals {
  const { first, length } = elementsNamed(slots, reference);
  return ((1n << BigInt(length)) - 1n) << BigInt(first);
}
