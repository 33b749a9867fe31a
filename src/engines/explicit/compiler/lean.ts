// Edge-lean search. Steps are ranked, and a state remembers the rank of one step into it from the level before. Its
// steps that rank lower and commute with that one are only counted: in the other order, the two end with a higher step
// into the same state. So the highest step into a state from the level before is never left out, and no state or depth
// is lost. A step that is left out and would fail has failed a level earlier. Edges of cycles are lost, so this is for
// reachability only.

import type { Transition } from "../../../model/model.js";
import { type Move, movesOf } from "../../../semantics/interpreter.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import { type Access, accessesOf, NO_ACCESS, union } from "./accesses.js";
import type { Context } from "./context.js";
import { OUT } from "./module.js";
import { BATCH } from "./protocol.js";

/** A rank is a byte. */
const RANKS = 256;

/** Generates the code that leaves steps out. */
export class Lean {
  /** It has a 1 at `RANKS * arrival + rank` if a step of that rank is left out after an arrival of that one. */
  readonly needless: Uint8Array;
  readonly at: Record<"needless" | "arrivals" | "leftOut", number>;
  readonly leftOut: Cell;
  /** The address of the source's row in `needless`. */
  private readonly row: Cell;
  /** A rendezvous has its sender's rank. Where there are too many transitions, neighbours share one. */
  private readonly ranks = new Map<Transition, number>();
  /** The ranks that are ever left out. */
  private readonly dispensable = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly successorBytes: number,
  ) {
    const { module } = context;
    const accesses = this.rankMoves();
    this.needless = new Uint8Array(RANKS * accesses.length);
    accesses.forEach(({ reads, writes }, arrival) => {
      const touches = reads | writes;
      for (let rank = 0; rank < arrival; rank++) {
        if (accesses[rank].writes & touches || accesses[rank].reads & writes) continue;
        this.needless[RANKS * arrival + rank] = 1;
        this.dispensable.add(rank);
      }
    });
    const [needless, arrivals, leftOut] = [this.needless.length / 4, BATCH / 4, 1].map((n) => module.allocate(n));
    this.at = { needless, arrivals, leftOut };
    [this.leftOut, this.row] = [w.word(leftOut), module.cell()];
  }

  /** A successor's rank lies as far before it as all successors are long. That much must be free before the first. */
  rankOf(successor: Cell): Cell {
    const address = w.plus(successor.get, -this.successorBytes);
    return { get: w.loadByte(address, 0), set: (rank) => w.storeByte(address, 0, rank) };
  }

  /** Runs before the source at that place in the batch is expanded. */
  enter(source: Code): Code {
    return this.row.set(w.mul(w.loadByte(source, this.at.arrivals), w.constant(RANKS)));
  }

  /** Builds the successor and notes its rank, or only counts the step. The step is one of the moves, and `choose` picks its value. */
  step(moves: readonly Move[], choose: (values: number[]) => Code): (successor: Code) => Code {
    const ranks = moves.map(({ transition }) => this.ranks.get(transition)!);
    const rank = choose(ranks);
    const build = (successor: Code): Code => [this.rankOf(OUT).set(rank), successor];
    if (!ranks.some((one) => this.dispensable.has(one))) return build;
    const count = [this.leftOut.set(w.plus(this.leftOut.get, 1)), this.context.fields.failure.set(w.constant(0))];
    return (successor) => w.branch(w.loadByte(w.add(this.row.get, rank), this.at.needless), count, build(successor));
  }

  /** Returns the access of each rank. */
  private rankMoves(): Access[] {
    const { model, terms } = this.context;
    const moves = model.processes.flatMap(movesOf);
    const byRank = new Array<Access>(Math.min(RANKS, moves.length)).fill(NO_ACCESS);
    accessesOf(model, moves, terms).forEach((access, i) => {
      const rank = Math.floor((i * byRank.length) / moves.length);
      this.ranks.set(moves[i].transition, rank);
      byRank[rank] = union(byRank[rank], access);
    });
    return byRank;
  }
}
