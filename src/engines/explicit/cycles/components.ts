// Couvreur's search for a strongly connected component that visits every acceptance set. It merges components as it
// closes cycles, so it stops as soon as the edges seen so far hold an accepting cycle.

import type { Growable, Regions } from "../store/region.js";
import { Stack } from "../store/stack.js";
import { allMarks, type Graph, PAUSE_EVERY, type Pausing } from "./graph.js";

/** The place of a state that lies on no accepting cycle. */
export const DEAD = -1;
const UNSEEN = 0;

/**
 * Returns states that are strongly connected and hold an accepting cycle, if there are any. In `places`, earlier
 * searches may have ruled states out.
 */
export function* findComponent(
  graph: Graph,
  regions: Regions,
  starts: Iterable<number> = [0],
  places?: Growable,
): Pausing<number[] | undefined> {
  const own = regions.nested();
  const search = new ComponentSearch(graph, places ?? own.open("places"), (role) => own.open(role));
  for (const start of starts) {
    search.start(start);
    while (search.advance()) yield search.depth;
    if (search.found) break;
  }
  own.close();
  return search.found;
}

/**
 * Several searches can share `places`. One that finds its entry overwritten enters the state again, and so searches an
 * unrolling of the graph, which has an accepting cycle just if the graph has one.
 */
export class ComponentSearch {
  found?: number[];
  /** The states whose components are unfinished. */
  private readonly live: Stack;
  /** For each of those components: its first place, whether it is accepting, its marks, and its entering edge's. */
  private readonly roots: Stack;
  /** For each state on the path: its place, and where its edges start in `pending`. */
  private readonly path: Stack;
  /** Edges not yet followed: marks, then target. */
  private readonly pending: Stack;
  private readonly wanted: Int32Array;
  /** The marks of the edge being followed. */
  private readonly marks: Int32Array;
  private entered = 0;

  constructor(
    private readonly graph: Graph,
    /** For each state: DEAD, or its place in `live`, from 1. One that is not at that place is unseen. */
    private readonly places: Growable,
    open: (role: string) => Growable,
  ) {
    [this.live, this.roots, this.path, this.pending] = ["live", "roots", "path", "pending"].map(
      (role) => new Stack(open(role)),
    );
    this.wanted = allMarks(graph);
    this.marks = new Int32Array(this.wanted.length);
  }

  get depth(): number {
    return this.path.length / 2;
  }

  start(state: number): void {
    this.places.ensure(this.graph.size);
    if (this.placeOf(state) === UNSEEN) this.enter(state);
  }

  /** Returns true to pause, and false when it is done with the start. */
  advance(): boolean {
    const { path, pending, marks } = this;
    while (!this.found) {
      if (this.entered >= PAUSE_EVERY) {
        this.entered = 0;
        return true;
      }
      if (path.length === 0) break;
      if (pending.length === path.peek()) {
        this.leave();
        continue;
      }
      const target = pending.pop();
      for (let word = marks.length - 1; word >= 0; word--) marks[word] = pending.pop();
      const place = this.placeOf(target);
      if (place === UNSEEN) this.enter(target);
      else if (place !== DEAD) this.merge(place);
    }
    return false;
  }

  private placeOf(state: number): number {
    const { live } = this;
    const place = this.places.words[state];
    return place <= UNSEEN || (place <= live.length && live.words[place - 1] === state) ? place : UNSEEN;
  }

  /** Edges that close a cycle are taken at once, before the search goes deeper. */
  private enter(state: number): void {
    const { graph, live, roots, pending, marks } = this;
    const places = this.places.words;
    const count = graph.expand(state);
    this.places.ensure(graph.size);
    this.entered++;
    let last = count - 1;
    while (last >= 0 && places[graph.target(last)] === DEAD) last--;
    if (last < 0) return void (places[state] = DEAD);

    live.push(state);
    places[state] = live.length;
    roots.push(live.length);
    roots.push(Number(graph.accepting));
    for (let word = 0; word < marks.length; word++) roots.push(0);
    for (let word = 0; word < marks.length; word++) roots.push(marks[word]);
    this.path.push(live.length);
    this.path.push(pending.length);

    for (let edge = last; edge >= 0 && !this.found; edge--) {
      const place = this.placeOf(graph.target(edge));
      if (place === UNSEEN) {
        for (let word = 0; word < marks.length; word++) pending.push(graph.marks(edge, word));
        pending.push(graph.target(edge));
      } else if (place !== DEAD) {
        for (let word = 0; word < marks.length; word++) marks[word] = graph.marks(edge, word);
        this.merge(place);
      }
    }
  }

  /** An edge has led back to this place, so all components from its own to the newest are one. */
  private merge(place: number): void {
    const { roots, marks, wanted } = this;
    const { words } = roots;
    const size = 2 + 2 * marks.length;
    let top = roots.length - size;
    let accepting = 0;
    for (; words[top] > place; top -= size) {
      accepting |= words[top + 1];
      for (let word = 0; word < marks.length; word++)
        marks[word] |= words[top + 2 + word] | words[top + 2 + marks.length + word];
    }
    roots.length = top + size;
    let complete = (words[top + 1] |= accepting) !== 0;
    for (let word = 0; word < marks.length; word++) {
      if ((words[top + 2 + word] |= marks[word]) !== wanted[word]) complete = false;
    }
    if (complete) this.found = Array.from(this.live.words.subarray(words[top] - 1, this.live.length));
  }

  private leave(): void {
    const { path, roots, live } = this;
    path.pop();
    const place = path.pop();
    const size = 2 + 2 * this.marks.length;
    if (roots.peek(size - 1) !== place) return;
    roots.length -= size;
    while (live.length >= place) this.places.words[live.pop()] = DEAD;
  }
}
