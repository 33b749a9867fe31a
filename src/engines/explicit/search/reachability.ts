import type { Engine } from "../session.js";
import { BreadthFirst } from "./breadth-first.js";
import type { Finding } from "./finding.js";
import { pathTo } from "./rescan.js";

/** Shortest paths to states that bear one of the labels. */
export async function findUnsafe(engine: Engine, labels: number, wanted: number): Promise<Finding[]> {
  const search = new BreadthFirst(engine, { labels, wanted });
  await search.finish();
  return pathsToHits(engine, search);
}

export async function pathsToHits(engine: Engine, search: BreadthFirst): Promise<Finding[]> {
  const { hits, store } = search;
  if (hits.length === 0) return [];
  return engine.trace(() =>
    hits.map((hit) => ({ states: pathTo(search, hit).map((id) => engine.stateOf(store, id)) })),
  );
}
