/** Groups items by the place in the code where a programmer would write them. */
import { groupBy } from "../../src/analysis/groups.js";
import type { Model, Process } from "../../src/model/model.js";
import { type PlacementItem, sites, userTransitions } from "../../src/model/placement.js";

/**
 * A barrier comes before the load that decides a branch, so it is on every transition that leaves its state. Processes
 * with the same states and edges run the same code, though each may write variables of its own.
 */
export function codePlaces(model: Model, kinds: readonly PlacementItem["kind"][]): PlacementItem[][] {
  const graphs = new Map(model.processes.map((process) => [process.name, controlGraph(process)]));
  const shapes = [...new Set(Array.from(graphs.values(), ({ shape }) => shape))];
  const nthWrite = counter();
  const places = groupBy(sites(model, kinds), (item) => {
    const { shape, edges } = graphs.get(item.process)!;
    const { from, name } = edges.get(item.transition)!;
    const code = `${item.kind} ${shapes.indexOf(shape)}`;
    if (item.kind === "atomic") return `${code} ${name} ${nthWrite(`${item.process} ${name}`)}`;
    return item.part ? `${code} ${name} ${item.part}` : `${code} ${from}`;
  });
  return [...places.values()];
}

function controlGraph(process: Process): { shape: string; edges: Map<number, { from: string; name: string }> } {
  const nth = counter();
  const edges = new Map(
    Array.from(userTransitions(process), ([number, { from, to }]) => {
      return [number, { from, name: `${from}->${to}/${nth(`${from} ${to}`)}` }];
    }),
  );
  return { shape: [process.initial, ...Array.from(edges.values(), ({ name }) => name).sort()].join(), edges };
}

/** Says how often it has been given each key. */
function counter(): (key: string) => number {
  const counts = new Map<string, number>();
  return (key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!;
}
