// Liveness as safety (Biere, Artho and Schuppan): guess the frame where a cycle starts, keep a copy of its state, and
// note each acceptance set that is visited from then on. It is bad to be back in that state with all of them noted.

import { inState } from "../model/build.js";
import type { Model } from "../model/model.js";
import { type Bit, not } from "./aig.js";
import type { Firings, Frame } from "./frame.js";
import type { Netlist } from "./netlist.js";

/** What one frame does towards an accepting cycle. */
export class Visits {
  private readonly moves = new Set<Bit>();
  private readonly accepting = new Set<Bit>();
  private readonly sets: Set<Bit>[];

  constructor(private readonly model: Model) {
    this.sets = model.acceptance.map(() => new Set());
  }

  noteState(frame: Frame): void {
    const { property, acceptance } = this.model;
    for (const state of property!.accepting) this.accepting.add(frame.passes(inState(property!.name, state)));
    acceptance.forEach(({ states }, set) => this.sets[set].add(frame.passes(states)));
  }

  noteSteps({ steps, edges }: Firings): void {
    for (const { fires } of steps) this.moves.add(fires);
    for (const { moves, fires } of [...steps, ...edges]) {
      for (const set of moves.flatMap(({ transition }) => transition.marks ?? [])) this.sets[set].add(fires);
    }
  }

  /** A cycle needs one bit of each to be high in one of its frames. */
  goals(): [name: string, bits: Set<Bit>][] {
    return [
      ["moved", this.moves],
      ["accepted", this.accepting],
      ...this.sets.map((bits, set): [string, Set<Bit>] => [`set${set}`, bits]),
    ];
  }
}

export interface Lasso {
  /** High from the first frame of the cycle on. */
  readonly inCycle: Bit;
  /** High if the frame ends an accepting cycle. */
  readonly closes: Bit;
}

/** Call it when the netlist has the latches of the state, with their next values, and no others. */
export function closeLasso(netlist: Netlist, visits: Visits): Lasso {
  const { aig } = netlist;
  const state = [...netlist.latches];
  const started = netlist.latch("cycle:started");
  const inCycle = (started.next = aig.or(started.bit, netlist.input("cycle:start")));
  const same = state.map(({ name, bit, next }) => {
    const copy = netlist.latch(`cycle:copy:${name}`);
    copy.next = aig.mux(started.bit, copy.bit, bit);
    return not(aig.xor(copy.next, next));
  });
  const visited = visits.goals().map(([name, bits]) => {
    const seen = netlist.latch(`cycle:${name}`);
    return (seen.next = aig.or(seen.bit, aig.and(inCycle, aig.any([...bits]))));
  });
  return { inCycle, closes: aig.all([...visited, ...same]) };
}
