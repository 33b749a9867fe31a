import type { Engine } from "../engine.js";
import { BreadthFirst } from "./breadth-first.js";
import type { Finding } from "./finding.js";
import { pathTo } from "./rescan.js";

/** Shortest paths to states that bear one of the labels. */
export async function findUnsafe(engine: Engine, labels: number, wanted: number): Promise<Finding[]> {
  const search = new BreadthFirst(engine, { labels, wanted });
  await search.finish();
  return pathsToHits(engine, search);
}

export function pathsToHits(engine: Engine, search: BreadthFirst): Finding[] {
  return search.hits.map((hit) => ({ states: pathTo(search, hit).map((id) => engine.stateOf(search.store, id)) }));
}
