// Orders of the slots. The size of the diagrams depends on nothing more, and no measure predicts it well, so there are
// several to try. Each keeps together the slots that one event touches.

import type { Model } from "../../model/model.js";
import { slotsOf } from "../../model/slots.js";
import { withoutProperty } from "../../ltl/attach.js";
import { Encoding } from "./encoding/encoding.js";
import { changingSlots, Layout } from "./encoding/layout.js";
import { levelsRead, Terms } from "./encoding/terms.js";

/** Indices into the list of the slots that are to be ordered. */
type Order = readonly number[];

/** Saturation gains where events start low. This is what a level of that is worth, beside a level of their length. */
const HEIGHT = 0.5;

/** An annealing takes this many steps, or as many as look at that many members of groups. */
const ANNEALING = { steps: 30_000, looks: 20_000_000 };

/** The property process comes last: every event reads it, and from there it lifts none to a higher level. */
export function* ordersFor(model: Model): Generator<readonly number[]> {
  const system = withoutProperty(model);
  const changing = changingSlots(model);
  const own = changing.filter((slot) => slot < slotsOf(system).all.length);
  if (own.length < 2) return yield changing.length > 0 ? changing : [0];
  const slotsIn = (order: Order): number[] => [...order.map((i) => own[i]), ...changing.slice(own.length)];
  const groups = supports(new Layout(system, own));
  const forced = force(byOwner(system, own), groups);
  const [lower, higher] = [forced, forced.toReversed()].sort((a, b) => cost(a, groups, 1) - cost(b, groups, 1));
  yield slotsIn(lower);
  yield slotsIn(anneal(lower, groups, 1));
  yield slotsIn(higher);
  for (let seed = 2; ; seed++) yield slotsIn(anneal(seed % 2 ? lower : higher, groups, seed));
}

/** The distinct sets of levels that events touch. */
function supports(layout: Layout): number[][] {
  const groups = new Map<string, number[]>();
  for (const { guard, writes } of new Encoding(layout, new Terms()).system.flatMap(({ events }) => events)) {
    const levels = levelsRead([guard, ...writes.map(({ value }) => value)]);
    for (const { level } of writes) levels.add(level);
    const group = [...levels].sort((a, b) => a - b);
    if (group.length > 1) groups.set(group.join(), group);
  }
  return [...groups.values()];
}

/** Shared slots, and then each process with the slots that are its own or serve it. */
function byOwner(model: Model, slots: readonly number[]): Order {
  const names = model.processes.map(({ name }) => name);
  const owners = slots.map((index) => {
    const slot = slotsOf(model).all[index];
    const owner = "process" in slot ? slot.process?.name : undefined;
    return names.indexOf(owner ?? (slot.kind === "variable" ? (slot.variable.origin?.process ?? "") : ""));
  });
  return [...slots.keys()].sort((a, b) => owners[a] - owners[b]);
}

function placesOf(order: Order): number[] {
  const places = new Array<number>(order.length).fill(0);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}

/** How many levels the groups span, and how high they start. */
function cost(order: Order, groups: readonly Order[], height: number): number {
  const places = placesOf(order);
  let total = 0;
  for (const group of groups) {
    let first = places.length;
    let last = 0;
    for (let i = 0; i < group.length; i++) {
      first = Math.min(first, places[group[i]]);
      last = Math.max(last, places[group[i]]);
    }
    total += last - first + height * (places.length - first);
  }
  return total;
}

/** Aloul, Markov and Sakallah's FORCE: each slot moves to the mean of the centres of its groups. */
function force(start: Order, groups: readonly Order[]): Order {
  let [order, best, least] = [start, start, cost(start, groups, 0)];
  for (let round = 0; round < 50; round++) {
    const places = placesOf(order);
    const [pull, count] = [new Float64Array(order.length), new Float64Array(order.length)];
    for (const group of groups) {
      const centre = group.reduce((sum, slot) => sum + places[slot], 0) / group.length;
      for (const slot of group) [pull[slot], count[slot]] = [pull[slot] + centre, count[slot] + 1];
    }
    const goal = pull.map((sum, slot) => (count[slot] ? sum / count[slot] : places[slot]));
    order = order.toSorted((a, b) => goal[a] - goal[b]);
    const total = cost(order, groups, 0);
    if (total < least) [best, least] = [order, total];
  }
  return best;
}

/** Moves short blocks at random, and as it cools accepts ever fewer moves that cost more. */
function anneal(start: Order, groups: readonly Order[], seed: number): Order {
  const fraction = (): number => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const random = (bound: number): number => Math.floor(fraction() * bound);
  const looks = groups.reduce((sum, { length }) => sum + length, 3 * start.length);
  const steps = Math.min(ANNEALING.steps, ANNEALING.looks / looks);
  let [order, current] = [start, cost(start, groups, HEIGHT)];
  // A short annealing has no time to cool, and so starts cooler.
  const heat = (current / order.length / 4) * Math.min(1, steps / (10 * order.length ** 2));
  for (let step = 0; step < steps; step++) {
    const next = [...order];
    const block = next.splice(random(next.length), 1 + random(1 + random(8)));
    next.splice(random(next.length + 1), 0, ...(random(2) ? block : block.reverse()));
    const total = cost(next, groups, HEIGHT);
    if (total - current <= -heat * (1 - step / steps) ** 3 * Math.log(1 - fraction())) [order, current] = [next, total];
  }
  return order;
}
