import type { Finding } from "../../../semantics/trace.js";
import type { Session } from "../session.js";
import { BreadthFirst } from "./breadth-first.js";
import { pathTo } from "./rescan.js";

/** Shortest paths to states that bear one of the labels. */
export async function findUnsafe(session: Session, labels: number, wanted: number): Promise<Finding[]> {
  const search = new BreadthFirst(session, { labels, wanted });
  await search.finish();
  return pathsToHits(session, search);
}

export async function pathsToHits(session: Session, search: BreadthFirst): Promise<Finding[]> {
  const { hits, store } = search;
  if (hits.length === 0) return [];
  return session.trace(() =>
    hits.map((hit) => ({ states: pathTo(search, hit).map((id) => session.stateOf(store, id)) })),
  );
}
