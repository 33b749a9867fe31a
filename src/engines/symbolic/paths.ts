// Saturation keeps no distances, so a path is found afterwards. Every state of the known set has a predecessor in it, so
// a search backwards meets no dead end, and one that heads for the start state by state is seldom long.

import type { Process } from "../../model/model.js";
import { slotsOf } from "../../model/slots.js";
import { outgoing } from "../../model/traverse.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import type { Relation } from "./diagrams/rules.js";
import type { Point } from "./diagrams/sets.js";
import type { Space } from "./space.js";

/** `marks` as in a `Finding`. */
export interface Path {
  readonly points: readonly Point[];
  readonly loop?: number;
  readonly marks?: readonly (readonly number[])[];
}

/** The second path must start where the first ends. */
export function joined(stem: readonly Point[], { points, loop, marks = [] }: Path): Path {
  const before = stem.slice(0, -1);
  return {
    points: [...before, ...points],
    loop: loop === undefined ? undefined : before.length + loop,
    marks: [...before.map(() => []), ...marks],
  };
}

/** How much more the distance still to go weighs than the steps taken. Less gives shorter paths, but far more work. */
const GREED = 8;

/** After this many states, the search counts as lost. */
const PATIENCE = 100_000;

/** Past this many predecessors of one state, the rest are left to the search by layers. */
const MOST_PREDECESSORS = 1000;

interface Visit {
  readonly point: Point;
  readonly steps: number;
  readonly next?: Visit;
}

export class Paths {
  constructor(
    private readonly space: Space,
    private readonly relation: Relation,
  ) {}

  /** A state of the set, which must not be empty, that seems few steps away from the origin. */
  nearest(set: Node, origin = this.space.initial): Point {
    return this.space.sets.cheapest(set, this.distanceFrom(origin));
  }

  /** A path from one of the origins to the target, which leaves only states of `within`. There must be one. */
  async route(origins: Node, target: Point, within: Node): Promise<Point[]> {
    return (await this.headFor(origins, target, within)) ?? this.byLayers(origins, target, within);
  }

  async between(origin: Point, target: Point, within: Node): Promise<Point[]> {
    return this.route(await this.space.set(() => this.space.sets.only(origin)), target, within);
  }

  private async headFor(origins: Node, target: Point, within: Node): Promise<Point[] | undefined> {
    const { sets, images } = this.space;
    const distance = this.distanceFrom(sets.cheapest(origins, (level, value) => Number(value !== target[level])));
    const seen = new Set([target.join()]);
    const queues: Visit[][] = [[{ point: target, steps: 0 }]];
    for (let rank = 0; rank < queues.length && seen.size < PATIENCE;) {
      const visit = queues[rank]?.pop();
      if (!visit) rank++;
      else if (sets.has(origins, visit.point)) return pointsFrom(visit);
      else {
        const before = await this.space.run(() => images.before(within, sets.only(visit.point), this.relation));
        for (const point of sets.points(before, MOST_PREDECESSORS)) {
          if (seen.size === seen.add(point.join()).size) continue;
          const steps = visit.steps + 1;
          const own = steps + Math.floor(GREED * point.reduce((sum, value, level) => sum + distance(level, value), 0));
          (queues[own] ??= []).push({ point, steps, next: visit });
          rank = Math.min(rank, own);
        }
      }
    }
    return undefined;
  }

  /** A shortest path, by a breadth-first search backwards. */
  private async byLayers(origins: Node, target: Point, within: Node): Promise<Point[]> {
    const { space, relation } = this;
    const { sets, images } = space;
    const layers = [await space.set(() => sets.only(target))];
    let [seen] = layers;
    let met: Node;
    while ((met = await space.run(() => sets.intersection(layers.at(-1)!, origins))) === EMPTY) {
      const layer = await space.set(() => sets.difference(images.before(within, layers.at(-1)!, relation), seen));
      if (layer === EMPTY) throw new Error("A state that was reached has no path to it.");
      layers.push(layer);
      seen = await space.set(() => sets.union(seen, layer));
    }
    const path = sets.points(met, 1);
    for (const layer of layers.reverse().slice(1)) {
      const next = await space.run(() => sets.intersection(images.after(sets.only(path.at(-1)!), relation), layer));
      path.push(...sets.points(next, 1));
    }
    return path;
  }

  /** A guess, for each level, at the steps that it takes to get from the origin's value to another. */
  private distanceFrom(origin: Point): (level: number, value: number) => number {
    const { model, order } = this.space.layout;
    const tables = order.map((index, level) => {
      const slot = slotsOf(model).all[index];
      return slot.kind === "control" ? stepsFrom(slot.process, origin[level]) : undefined;
    });
    return (level, value) => tables[level]?.[value] ?? Math.log2(1 + Math.abs(value - origin[level])) ** 0.5;
  }
}

function pointsFrom(first: Visit): Point[] {
  const points = [];
  for (let visit: Visit | undefined = first; visit; visit = visit.next) points.push(visit.point);
  return points;
}

/** By control state. One that cannot be reached counts as far away. */
function stepsFrom(process: Process, start: number): number[] {
  const edges = outgoing(process);
  const steps = new Map([[process.states[start], 0]]);
  for (const [state, count] of steps)
    for (const { to } of edges.get(state)!) if (!steps.has(to)) steps.set(to, count + 1);
  return process.states.map((state) => steps.get(state) ?? process.states.length);
}
