import { groupBy } from "../../analysis/groups.js";
import { Census, type Layer, layerBelow } from "./diagrams/census.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import type { Encoded } from "./encoding/steps.js";
import type { Space } from "./space.js";

/** How often one of the steps is enabled in one of the states. Each is tested only from the first level that it reads. */
export async function countSteps(space: Space, states: Node, steps: readonly Encoded[]): Promise<bigint> {
  if (states === EMPTY) return 0n;
  const { forest, images, rules } = space;
  const conditions = groupBy(
    steps.flatMap(({ enabled }) => enabled),
    ({ top }) => Math.min(top, forest.levels - 1),
  );
  let [census, epoch] = [new Census(forest), space.collections];
  let total = 0n;
  let layer: Layer = new Map([[states, 1]]);
  for (let level = 0; level < forest.levels; level++, layer = layerBelow(forest, layer)) {
    for (const [condition, { length }] of groupBy(conditions.get(level) ?? [], (condition) => condition)) {
      const rule = rules.test(condition);
      const enabled = await space.run(() => {
        if (epoch !== space.collections) [census, epoch] = [new Census(forest), space.collections];
        return census.through(layer, (node) => images.fire(node, rule));
      });
      total += BigInt(length) * enabled;
    }
  }
  return total;
}
