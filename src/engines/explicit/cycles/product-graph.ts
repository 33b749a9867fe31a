import type { Machine } from "../compiler/machine.js";
import { Label } from "../compiler/protocol.js";
import type { Session } from "../session.js";
import type { OwnedStore } from "../store/store.js";
import type { Graph } from "./graph.js";

/** Unwinds a cycle search that has come upon a state which is a violation in itself. */
export class UnsafeState extends Error {
  constructor(readonly state: number) {
    super("unsafe state");
  }
}

/** The compiled product, generated on the fly. */
export class ProductGraph implements Graph {
  readonly sets: number;
  readonly store: OwnedStore;
  accepting = false;
  candidate = false;
  transitions = 0;
  private readonly machine: Machine;
  private labels = 0;

  /** Expanding a state with one of the `watched` labels throws `UnsafeState`. */
  constructor(
    session: Session,
    public watched: number,
  ) {
    this.sets = session.model.acceptance.length;
    this.machine = session.openMachine();
    this.store = session.openStore("depth-first", this.machine);
  }

  get size(): number {
    return this.store.root.top;
  }

  get boundMet(): boolean {
    return (this.labels & Label.BOUND_MET) !== 0;
  }

  expand(state: number): number {
    const { machine, store } = this;
    const { stride } = machine.program;
    if (store.crowded) store.growAlone();
    store.read(state, 1, machine.words, machine.sources, stride);
    machine.expand(1);
    const labels = machine.labels(0);
    if (labels & this.watched) throw new UnsafeState(state);
    if (labels & Label.BOUND_MET) machine.stopTestingBounds();
    this.labels |= labels;
    this.accepting = (labels & Label.ACCEPTING) !== 0;
    this.candidate = (labels & Label.CANDIDATE) !== 0;
    const count = machine.end(0);
    store.insert(machine.successors, stride, count, 0);
    this.transitions += count;
    return count;
  }

  target(edge: number): number {
    return this.store.root.idOf(edge);
  }

  marks(edge: number, word: number): number {
    return this.machine.marks(edge, word);
  }
}
