// Fair cycles, by Emerson and Lei's fixpoint. Its closures are saturations.

import type { Expr } from "../../model/expression.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import type { Relation } from "./diagrams/rules.js";
import type { Direction } from "./diagrams/saturation.js";
import type { Point } from "./diagrams/sets.js";
import type { Encoded } from "./encoding/steps.js";
import { type Path, Paths } from "./paths.js";
import type { Space } from "./space.js";

/** A fair cycle passes one of these states, or takes one of these steps. */
interface Demand {
  readonly states: Relation;
  readonly marked: Relation;
}

export class Cycles {
  private readonly demands: readonly Demand[];
  private readonly paths: Paths;

  /** `relation` is that of `steps`. A step's marks are indices into `acceptance`. */
  constructor(
    private readonly space: Space,
    steps: readonly Encoded[],
    private readonly relation: Relation,
    acceptance: readonly Expr[],
  ) {
    this.paths = new Paths(space, relation);
    this.demands = acceptance.map((states, set) => ({
      states: space.rules.filter(space.encoding.holds(states)),
      marked: space.relation(
        steps.filter(({ moves, property }) => [...moves, property].some((one) => one?.transition.marks?.includes(set))),
      ),
    }));
  }

  /** Within the set: the states that a fair cycle leads to, or backwards those that lead to one. */
  hull(start: Node, direction: Direction): Promise<Node> {
    const { space, relation } = this;
    const { sets, images } = space;
    const step = (sources: Node, steps: Relation, within: Node): Node =>
      direction === "forwards"
        ? sets.intersection(images.after(sources, steps), within)
        : images.before(sources, within, steps);
    return space.fixpoint(start, async (set) => {
      for (const { states, marked } of this.demands) {
        const seeds = await space.set(() =>
          sets.union(step(images.after(set, states), relation, set), step(set, marked, set)),
        );
        set = await space.closure(relation, seeds, set, direction);
      }
      return space.fixpoint(set, (left) => space.set(() => step(left, relation, left)));
    });
  }

  /** A fair cycle within the set, if there is one. */
  async find(set: Node): Promise<Path | undefined> {
    const { space, relation, paths } = this;
    const mark = space.mark();
    for (let left = await this.hull(set, "forwards"); left !== EMPTY;) {
      const hull = await this.hull(left, "backwards");
      const start = paths.nearest(hull);
      const only = await space.set(() => space.sets.only(start));
      const onwards = await space.closure(relation, only, hull, "forwards");
      const component = await space.closure(relation, only, onwards, "backwards");
      if (await space.run(() => this.isFair(component))) return this.tour(start, component);
      left = await this.hull(await space.set(() => space.sets.difference(onwards, component)), "forwards");
      space.release(mark, left);
    }
    return undefined;
  }

  private isFair(component: Node): boolean {
    const { images } = this.space;
    const hasStep = (relation: Relation): boolean => images.before(component, component, relation) !== EMPTY;
    const meets = ({ states, marked }: Demand): boolean => images.after(component, states) !== EMPTY || hasStep(marked);
    return hasStep(this.relation) && this.demands.every(meets);
  }

  private async tour(start: Point, component: Node): Promise<Path> {
    const { space, paths } = this;
    const { sets, images } = space;
    let points = [start];
    const marks: number[][] = [];
    const goTo = async (target: Point): Promise<void> => {
      points = points.concat((await paths.between(points.at(-1)!, target, component)).slice(1));
    };
    const take = async (relation: Relation): Promise<void> => {
      const next = await space.run(() =>
        sets.intersection(images.after(sets.only(points.at(-1)!), relation), component),
      );
      points.push(paths.nearest(next, start));
    };
    for (const [set, { states, marked }] of this.demands.entries()) {
      const inside = await space.set(() => images.after(component, states));
      if (points.some((point) => sets.has(inside, point))) continue;
      const goals = await space.set(() => sets.union(inside, images.before(component, component, marked)));
      await goTo(paths.nearest(goals, points.at(-1)));
      if (sets.has(inside, points.at(-1)!)) continue;
      marks[points.length - 1] = [set];
      await take(marked);
    }
    if (points.length === 1) await take(this.relation);
    await goTo(start);
    return { points, loop: 0, marks: points.slice(1).map((_, i) => marks[i] ?? []) };
  }
}
