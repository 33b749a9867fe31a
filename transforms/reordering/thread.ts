/**
 * A thread as a process. It picks a path, and then performs that path's accesses in any order that the rules allow, with a
 * bit for each that is done. A load cannot read a value that contradicts the path, so a wrong pick ends in a deadlock.
 */
import type { Access, Load, Piece, Store } from "../../src/litmus/paths/access.js";
import type { Fault } from "../../src/litmus/paths/memory.js";
import type { Path } from "../../src/litmus/paths/path.js";
import type { FinalRegister } from "../../src/litmus/paths/results.js";
import { bit, has, type Order } from "../../src/litmus/paths/rules.js";
import { type Input, tabulate } from "../../src/litmus/paths/terms.js";
import { truth } from "../../src/litmus/paths/values.js";
import {
  all,
  any,
  assign,
  binary,
  buildProcess,
  conditional,
  FALSE,
  literal,
  localRef,
  not,
  TRUE,
} from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, Process, Transition, Variable } from "../../src/model/model.js";
import type { Numbering } from "./numbering.js";

export const [START, END, CUT, NOVEL] = ["start", "end", "cut", "novel"];

/** The names of states and of locals other than registers. */
export const OWN_NAMES =
  /^(?:P\d+|start|end|cut|novel|(?:path|failed|found|done|read|source)\d.*|(?:holds|writer)_.*)$/;

const WORD = 15;

export interface OrderedPath {
  readonly path: Path;
  readonly order: Order;
  /** The stores that no other thread may part from their loads. */
  readonly pairs: readonly Access[];
}

/** What a transition does: it picks the path, performs one of its accesses, or closes it. A probe ends the run. */
export interface Move {
  readonly thread: number;
  readonly path: Path;
  readonly does: "pick" | Access | "close" | "probe";
}

/** What the threads share. */
export interface Shared {
  readonly numbering: Numbering;
  /** Of a piece, or of a register at the end. */
  variableOf(input: Input): VariableRef;
  /** Tells which store a piece last got, if some thread needs to know. */
  writerOf(piece: Piece): VariableRef | undefined;
  /** By thread: whether it is between the load and the store of a pair on the piece, if it ever can be. */
  holdersOf(piece: Piece): readonly (VariableRef | undefined)[];
  /** Above 0, and different for each store of a run. */
  identify(thread: number, store: Store): number;
}

/** Two loads of one piece, with no store between them, of which the later may go first. */
export function passingLoads({ path, order }: OrderedPath): [earlier: Load, later: Load][] {
  const loads = path.accesses.flatMap((access) => access.loads);
  return loads.flatMap((later, i) =>
    loads
      .slice(0, i)
      .filter(
        ({ piece, forwarded, access }) =>
          piece === later.piece && forwarded === later.forwarded && !has(order[later.access], access),
      )
      .map((earlier): [Load, Load] => [earlier, later]),
  );
}

export class ThreadProcess {
  /** One for each transition. */
  readonly moves: Move[] = [];
  /** By the state in which they leave the process. */
  readonly faults = new Map<string, Fault>();
  /** In each of these states, `NOVEL` has a value that the piece was not known to take. */
  readonly findings = new Map<string, Piece>();
  readonly process: Process;
  private readonly name: string;
  private readonly transitions: Transition[] = [];
  private readonly locals = new Map<string, Variable>();

  constructor(
    private readonly shared: Shared,
    private readonly thread: number,
    paths: readonly OrderedPath[],
    private readonly registers: readonly FinalRegister[],
    private readonly positionOf: (access: Access) => Transition["position"],
  ) {
    const name = (this.name = `P${thread}`);
    for (const register of registers) this.local(shared.variableOf(register).name);
    paths.forEach((ordered, i) => {
      const state = `path${i + 1}`;
      if (paths.length > 1) this.add({ from: START, to: state, effect: [] }, ordered.path, "pick");
      this.addPath(ordered, state);
    });
    const { transitions } = this;
    const states = new Set([transitions[0]?.from ?? START, ...transitions.map(({ to }) => to), END]);
    this.process = buildProcess({ name, states: [...states], variables: [...this.locals.values()], transitions });
  }

  private addPath(ordered: OrderedPath, state: string): void {
    const { path } = ordered;
    const { accesses, assumptions, ending } = path;
    const results =
      ending === "end" ? this.registers.map((register) => [register, path.get(register.name)] as const) : [];
    const remembered = new Set([
      ...accesses.flatMap(({ stores }) => stores.flatMap(({ value }) => value.inputs)),
      ...assumptions.flatMap(({ inputs }) => (inputs.length > 1 ? inputs : [])),
      ...results.flatMap(([, term]) => term.inputs),
    ]);
    const passing = passingLoads(ordered);
    const scratch = new Map<string, VariableRef>();
    for (const access of accesses) {
      const guard = this.guard(ordered, access, passing);
      const own = this.bookkeeping(ordered, access, passing, remembered);
      for (const { target } of own) scratch.set(target.name, target);
      const effect = [...own.slice(0, -1), ...this.writes(access), own.at(-1)!, ...this.reservations(ordered, access)];
      this.add({ from: state, to: state, guard, effect, position: this.positionOf(access) }, path, access);
      for (const store of access.stores) this.addProbe(ordered, store, state);
    }
    if (ending === "idle") return;
    const to = ending === "end" ? END : ending === "cut" ? CUT : state.replace("path", "failed");
    if (typeof ending === "object") this.faults.set(to, ending);
    const effect = [
      ...results.map(([register, term]) =>
        assign(this.shared.variableOf(register), this.shared.numbering.value(term, this.valueRead)),
      ),
      ...[...scratch.values()].map((variable) => assign(variable, FALSE)),
    ];
    this.add({ from: state, to, guard: this.done(bit(accesses.length) - 1n), effect }, path, "close");
  }

  /** No table covers an unknown value, so no access may use one. The probe reports it as soon as it is calculated. */
  private addProbe(ordered: OrderedPath, store: Store, state: string): void {
    const { path, order } = ordered;
    const unknown = this.unknown(ordered, store);
    if (unknown === FALSE) return;
    const { access, piece, value } = store;
    const feeding = (value.inputs as readonly Load[]).reduce(
      (set, load) => set | (load.access === access ? order[access] : bit(load.access)),
      0n,
    );
    const to = [...this.findings].find(([, known]) => known === piece)?.[0] ?? `found${this.findings.size}`;
    this.findings.set(to, piece);
    const effect = [assign(this.local(NOVEL), this.shared.numbering.value(value, this.during(access, order)))];
    this.add({ from: state, to, guard: all([this.done(feeding, bit(access)), unknown]), effect }, path, "probe");
  }

  private unknown({ path, order }: OrderedPath, { access, piece, value }: Store): Expr {
    if (path.possible(value).every((one) => piece.values.includes(one))) return FALSE;
    const table = tabulate([value], (one) => truth(!piece.values.includes(one)));
    return this.shared.numbering.condition(table, this.during(access, order));
  }

  /** Where the values of loads are, for the guard of an access. */
  private during(access: number, order: Order): (input: Input) => Expr {
    return (input) =>
      (input as Load).access === access ? this.readNow(input as Load, order[access]) : this.valueRead(input);
  }

  private guard(ordered: OrderedPath, access: Access, passing: readonly [Load, Load][]): Expr {
    const { path, order } = ordered;
    const { index, loads, stores } = access;
    const before = order[index];
    const assumed = path.assumptions.flatMap((assumption) => {
      const involved = (assumption.inputs as readonly Load[]).map((load) => load.access);
      // The last of its loads to be performed is the one to test it.
      if (!involved.includes(index) || involved.some((other) => has(order[other], index))) return [];
      const others = involved.reduce((set, other) => set | bit(other), 0n) & ~before & ~bit(index);
      const holds = this.shared.numbering.condition(assumption, this.during(index, order));
      return any([not(this.done(others)), holds]);
    });
    // A load that was passed must read the very store that the later one read.
    const coherent = passing
      .filter(([earlier]) => earlier.access === index)
      .map(([earlier, later]) =>
        any([not(this.done(bit(later.access))), binary(this.sourceRead(later), "==", this.sourceNow(earlier, before))]),
      );
    const echoing = (access.echoes ? loads : []).map((load) =>
      binary(this.sourceNow(load, before), "==", literal(this.shared.identify(this.thread, load.forwarded!))),
    );
    const free = stores.flatMap(({ piece }) =>
      this.shared.holdersOf(piece).flatMap((held, thread) => (held && thread !== this.thread ? not(held) : [])),
    );
    const early = loads.flatMap(({ forwarded }) => (forwarded && !has(before, forwarded.access) ? forwarded : []));
    const known = [...stores, ...early].map((store) => not(this.unknown(ordered, store)));
    return all([this.done(before, bit(index)), ...free, ...known, ...coherent, ...echoing, ...assumed]);
  }

  /** What the access notes for itself. The last is its bit. */
  private bookkeeping(
    { order }: OrderedPath,
    { index, loads }: Access,
    passing: readonly [Load, Load][],
    remembered: ReadonlySet<Input>,
  ): Assignment[] {
    const word = this.local(`done${Math.floor(index / WORD)}`);
    return [
      ...loads
        .filter((load) => remembered.has(load))
        .map((load) => assign(this.valueRead(load), this.readNow(load, order[index]))),
      ...loads
        .filter((load) => passing.some(([, later]) => later === load))
        .map((load) => assign(this.sourceRead(load), this.sourceNow(load, order[index]))),
      assign(word, binary(word, "|", literal(1 << (index % WORD)))),
    ];
  }

  private writes({ stores }: Access): Assignment[] {
    const { numbering, variableOf, writerOf, identify } = this.shared;
    return stores.flatMap((store) => {
      const writer = writerOf(store.piece);
      const value = assign(variableOf(store.piece), numbering.value(store.value, this.valueRead));
      return writer ? [value, assign(writer, literal(identify(this.thread, store)))] : [value];
    });
  }

  /** A pair holds its piece from when its load and the store that it read early are both done, until its own store. */
  private reservations({ path, pairs }: OrderedPath, { pieces: [piece] }: Access): Assignment[] {
    const holding = pairs.flatMap(({ pair, index, pieces }) => {
      if (pieces[0] !== piece) return [];
      const [{ forwarded }] = path.accesses[pair!].loads;
      return this.done(bit(pair!) | (forwarded ? bit(forwarded.access) : 0n), bit(index));
    });
    return holding.length > 0
      ? [assign(this.local(this.shared.holdersOf(piece)[this.thread]!.name), any(holding))]
      : [];
  }

  /** A load takes its own thread's last store for as long as that is not performed. */
  private now({ forwarded }: Load, before: bigint, inMemory: Expr, early: (store: Store) => Expr): Expr {
    if (!forwarded || has(before, forwarded.access)) return inMemory;
    return conditional(this.done(bit(forwarded.access)), inMemory, early(forwarded));
  }

  private readNow(load: Load, before: bigint): Expr {
    const { numbering, variableOf } = this.shared;
    return this.now(load, before, variableOf(load.piece), ({ value }) => numbering.value(value, this.valueRead));
  }

  private sourceNow(load: Load, before: bigint): Expr {
    const { writerOf, identify } = this.shared;
    return this.now(load, before, writerOf(load.piece)!, (store) => literal(identify(this.thread, store)));
  }

  private readonly valueRead = (input: Input): VariableRef => {
    const { access, piece } = input as Load;
    return this.local(`read${access}${piece.offset === 0 ? "" : `_${piece.offset}`}`);
  };

  private sourceRead({ access }: Load): VariableRef {
    return this.local(`source${access}`);
  }

  /** All of the first set are performed, and none of the second. */
  private done(set: bigint, waiting = 0n): Expr {
    const tests: Expr[] = [];
    for (let word = 0; (set | waiting) >> BigInt(WORD * word); word++) {
      const [mask, wanted] = [set | waiting, set].map((bits) =>
        literal(Number(BigInt.asUintN(WORD, bits >> BigInt(WORD * word)))),
      );
      if (mask.value !== 0) tests.push(binary(binary(this.local(`done${word}`), "&", mask), "==", wanted));
    }
    return all(tests);
  }

  private local(name: string): VariableRef {
    if (!this.locals.has(name))
      this.locals.set(name, { name, type: "int", constant: false, array: false, initial: [0] });
    return localRef(this.name, name);
  }

  private add({ from, to, guard, effect, position }: Omit<Transition, "origin">, path: Path, does: Move["does"]): void {
    const origin = { kind: "user", process: this.name, transition: this.transitions.length + 1 } as const;
    this.transitions.push({ from, to, guard: guard === TRUE ? undefined : guard, effect, position, origin });
    this.moves.push({ thread: this.thread, path, does });
  }
}
