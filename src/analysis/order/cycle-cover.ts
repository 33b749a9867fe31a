// C3 after Kurshan et al., §2.3. A cycle of the reduced graph that has no fully expanded state is made of ample steps
// alone, so it is enough to show that those cannot form a cycle. Algorithm 1 is applied to transitions and components,
// since there can be exponentially many local cycles.
import { components } from "../components.js";
import type { Footprint } from "../footprint.js";
import { groupBy } from "../groups.js";
import { type Effect, type Effects, lowersQueue } from "./cycle-effects.js";

/** Why a transition is on no cycle of ample steps. */
export type Cover =
  | { readonly kind: "sticky" | "acyclic" | "partner" }
  | { readonly kind: "counter"; readonly counter: string; readonly effect: Effect };

/** After this many rounds, all remaining cycles are broken at once. */
const CAREFUL_ROUNDS = 40;
/** Bounds the work of comparing the cuts of one loop. */
const EDGES_TRIED = 1000;

/** Covers each of the transitions, making as few sticky as it can. It prefers those that are seldom ample anyway. */
export function coverCycles(
  effects: ReadonlyMap<Footprint, Effects>,
  isChancy: (footprint: Footprint) => boolean,
): Map<Footprint, Cover> {
  const covers = new Map<Footprint, Cover>();
  let loops = [[...effects.keys()]];
  for (let round = 1; ; round++) {
    for (let covered = -1; covered !== covers.size;) {
      covered = covers.size;
      const open = loops.flat().filter((footprint) => !covers.has(footprint));
      loops = loopsAmong(open);
      const looping = new Set(loops.flat());
      for (const footprint of open) if (!looping.has(footprint)) covers.set(footprint, { kind: "acyclic" });
      coverOneWay(looping, effects, covers);
    }
    if (loops.length === 0) return covers;
    // Once the stores are covered, so are the flushes.
    const breakable = loops.map((loop) => loop.filter((footprint) => !lowersQueue(footprint)));
    const cuts = breakable.filter((loop) => loop.length > 0).map((loop) => weakestPoint(loop, effects, isChancy));
    const cheap = cuts.filter(({ chancy }) => chancy);
    const chosen = (cheap.length > 0 ? cheap : cuts).flatMap(({ edges }) => edges);
    for (const footprint of round > CAREFUL_ROUNDS ? breakable.flat() : chosen)
      covers.set(footprint, { kind: "sticky" });
  }
}

/** The transitions inside each strongly connected component of each process's graph. */
function loopsAmong(footprints: readonly Footprint[]): Footprint[][] {
  return [...groupBy(footprints, ({ process }) => process).values()].flatMap((edges) => {
    const outgoing = groupBy(edges, ({ state }) => state);
    const found = components(outgoing.keys(), (state) => (outgoing.get(state) ?? []).map((e) => e.transition.to));
    const componentOf = new Map(found.flatMap((members) => members.map((state) => [state, members])));
    const inner = edges.filter(({ state, transition }) => componentOf.get(state) === componentOf.get(transition.to));
    return [...groupBy(inner, ({ state }) => componentOf.get(state)).values()];
  });
}

/** A transition cannot recur if nothing that recurs undoes its effect on some counter, or answers its rendezvous. */
function coverOneWay(
  looping: ReadonlySet<Footprint>,
  effects: ReadonlyMap<Footprint, Effects>,
  covers: Map<Footprint, Cover>,
): void {
  const net = new Map<string, Effect>();
  const transitions = new Set([...looping].map(({ transition }) => transition));
  for (const footprint of looping) {
    for (const [counter, effect] of effects.get(footprint)!) {
      net.set(counter, (net.get(counter) ?? effect) === effect ? effect : "*");
    }
  }
  for (const footprint of looping) {
    const { process, rendezvous, opposite } = footprint;
    const counter = [...effects.get(footprint)!.keys()].find((name) => net.get(name) !== "*");
    if (counter) covers.set(footprint, { kind: "counter", counter, effect: net.get(counter)! });
    else if (rendezvous && ![...opposite].some(([p, ends]) => p !== process && ends.some((t) => transitions.has(t)))) {
      covers.set(footprint, { kind: "partner" });
    }
  }
}

/**
 * The edges out of the state where a loop is best cut. Chancy ones lose least. Among equals it is the cut that leaves
 * the least to do, on the guess that the inner loops which count with a variable will then be covered.
 */
function weakestPoint(
  loop: readonly Footprint[],
  effects: ReadonlyMap<Footprint, Effects>,
  isChancy: (footprint: Footprint) => boolean,
): { edges: Footprint[]; chancy: boolean } {
  const cuts = [...groupBy(loop, ({ state }) => state).values()];
  const chancy = cuts.filter((edges) => edges.every(isChancy));
  const counts = (edge: Footprint): boolean =>
    !edge.transition.sync && [...effects.get(edge)!.values()].some((effect) => effect !== "*");
  const endless = loop.filter((edge) => !counts(edge));
  const cost = (edges: readonly Footprint[]): number =>
    loopsAmong(endless.filter(({ state }) => state !== edges[0].state)).flat().length +
    edges.length +
    edges.filter(counts).length;
  const tried = (chancy.length > 0 ? chancy : cuts).slice(0, Math.ceil(EDGES_TRIED / loop.length));
  const costs = tried.map(cost);
  return { edges: tried[costs.indexOf(Math.min(...costs))], chancy: chancy.length > 0 };
}
