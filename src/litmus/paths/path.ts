/**
 * One way through a thread's code, on which every address and every branch is known. Instructions act on it as they would
 * on a processor. Where they need a value that depends on a load, the path assumes one, and another path takes each other.
 */
import type { Position } from "../../model/source.js";
import type { Access, Piece, Store } from "./access.js";
import { assemble, type Fault, type Memory } from "./memory.js";
import {
  type Accesses,
  combine,
  constant,
  type Dependencies,
  INDEPENDENT,
  join,
  type Table,
  tabulate,
  type Term,
  union,
  variable,
} from "./terms.js";
import { calculate, GUESS, isGuess, type Operator, signExtend, truth, type Value } from "./values.js";

/** An instruction on the path. */
export interface Visit {
  readonly instruction: number;
  /** The index of the next access. */
  readonly next: number;
  readonly resolving: Accesses;
}

/** Where an access goes. */
export interface Place {
  readonly pieces: readonly Piece[];
  readonly address: Dependencies;
}

/**
 * Is thrown to leave a path. No run takes an `impossible` one, a `cut` one goes round a loop too often, and an `idle` one
 * ends in a lap that changes nothing.
 */
export class Stop {
  constructor(readonly ending: "impossible" | "cut" | "idle" | Fault) {}
}

export const ZERO = constant(0n);

export class Path {
  readonly accesses: Access[] = [];
  readonly visits: Visit[] = [];
  /** Each is 1 in the runs that take this path. */
  readonly assumptions: Table<Value>[] = [];
  /** The width of the last write to each register. */
  readonly widths = new Map<string, number>();
  ending: "end" | Stop["ending"] = "end";
  /** The load-exclusive that a store-exclusive may pair with. */
  reservation?: Access;
  /** Whether the current instruction jumps to its target. */
  jumps = false;
  private position!: Position;
  private control = INDEPENDENT;
  private addresses = INDEPENDENT;
  private resolving: Accesses = [];
  private readonly latest = new Map<Piece, Store>();

  constructor(
    private readonly thread: number,
    readonly memory: Memory,
    readonly registers: Map<string, Term>,
    /** Gives a number below `count`, and sees to it that other paths get the others. */
    readonly choose: (count: number) => number,
  ) {}

  begin(instruction: number, position: Position): void {
    [this.position, this.jumps] = [position, false];
    this.visits.push({ instruction, next: this.accesses.length, resolving: this.resolving });
  }

  /** The low bits of a register. */
  get(register: string, bits = 64): Term {
    return this.slice(this.registers.get(register) ?? ZERO, 0, bits);
  }

  set(register: string, term: Term, bits: number): void {
    this.registers.set(register, term);
    this.widths.set(register, bits);
  }

  /** `apply` is never given a guess: the result is then that guess. */
  compute(operands: readonly Term[], apply: (...values: Value[]) => Value): Term {
    return combine(operands, (...values) => {
      const result = values.find(isGuess) ?? apply(...values);
      return result === GUESS ? this.memory.guess(this.position) : result;
    });
  }

  /** Something that the test does not settle. It is refused only if that comes to matter. */
  unknown(cause: string): Term {
    return constant(this.memory.guess(this.position, cause));
  }

  calculate(operator: Operator, bits: number, a: Term, b: Term): Term {
    return this.compute([a, b], (x, y) => calculate(operator, bits, x, y));
  }

  /** `r xor r` is 0 whatever r holds, and still depends on r. */
  cancel({ on }: Term): Term {
    return { ...ZERO, on };
  }

  slice(term: Term, from: number, bits: number): Term {
    const same = term.rows.every((value) => this.memory.slice(value, from, bits) === value);
    return same ? term : this.compute([term], (value) => this.memory.slice(value, from, bits));
  }

  extend(term: Term, from: number, to: number): Term {
    return from === to ? term : this.compute([term], (value) => signExtend(value, from, to));
  }

  /** The values that the term may have on this path, and perhaps more. */
  possible(term: Table<Value>): Value[] {
    if (term.inputs.length === 0) return [term.rows[0]];
    const known = this.assumptions.filter(({ inputs }) => inputs.every((input) => term.inputs.includes(input)));
    const { rows } = tabulate([term, ...known], (value, ...holding) => (holding.includes(0n) ? undefined : value));
    return [...new Set(rows)].filter((value) => value !== undefined);
  }

  /** The value of the term from here on. */
  decide(term: Term): Value {
    const values = this.possible(term);
    if (values.length === 0) throw new Stop("impossible");
    const value = values[this.choose(values.length)];
    if (values.length > 1) this.assumptions.push(tabulate([term], (other) => truth(other === value)));
    if (isGuess(value)) throw new Stop(this.memory.faultOf(value));
    return value;
  }

  /** A branch that leads to the next instruction either way needs no decision, but later stores still depend on it. */
  branch(condition: Term, toNext: boolean): void {
    this.control = join(this.control, condition.on);
    this.resolving = union(this.resolving, condition.on.picked);
    this.jumps = !toNext && this.decide(condition) !== 0n;
  }

  locate(address: Term, bits: number): Place {
    const pieces = this.memory.locate(this.decide(address), bits / 8);
    if (!Array.isArray(pieces)) throw new Stop({ ...pieces, position: this.position });
    return { pieces, address: address.on };
  }

  /** A new step, which `read` and `write` then fill. */
  access({ pieces, address }: Place, kind?: Pick<Access, "atomic" | "discards" | "pair">): Access {
    const access: Access = {
      index: this.accesses.length,
      instruction: this.visits.at(-1)!.instruction,
      pieces,
      loads: [],
      stores: [],
      address,
      data: INDEPENDENT,
      control: this.control,
      earlierAddresses: this.addresses,
      atomic: kind?.atomic,
      discards: kind?.discards,
      pair: kind?.pair,
    };
    this.accesses.push(access);
    this.addresses = join(this.addresses, address);
    this.resolving = union(this.resolving, address.picked);
    return access;
  }

  read(access: Access): Term {
    const { index, pieces } = access;
    access.loads = pieces.map((piece) => {
      const forwarded = this.latest.get(piece);
      const shared = [...piece.writers].some((writer) => writer !== this.thread);
      const values = shared ? piece.values : forwarded ? this.possible(forwarded.value) : [piece.initial];
      return { access: index, piece, values, forwarded };
    });
    const on = { direct: [index], picked: union([index], picksOf(this, access)) };
    const parts = access.loads.map((load) => variable(load, on));
    const shifts = pieces.map(({ offset }) => BigInt(8 * (offset - pieces[0].offset)));
    return parts.length === 1 ? parts[0] : combine(parts, (...values) => assemble(values, shifts));
  }

  write(access: Access, data: Term): void {
    const { index, pieces } = access;
    access.data = data.on;
    access.stores = pieces.map((piece) => {
      return { access: index, piece, value: this.slice(data, 8 * (piece.offset - pieces[0].offset), 8 * piece.bytes) };
    });
    for (const store of access.stores) this.latest.set(store.piece, store);
  }

  /** It may always fail, and succeeds only where the last load-exclusive read. Returns its access if it succeeds. */
  storeExclusive(address: Term, bits: number, data: Term): Access | undefined {
    const { reservation } = this;
    this.reservation = undefined;
    if (!reservation || this.choose(2) === 1) return undefined;
    const place = this.locate(address, bits);
    if (place.pieces[0] !== reservation.pieces[0]) throw new Stop("impossible");
    const access = this.access(place, { atomic: true, pair: reservation.index });
    this.write(access, data);
    return access;
  }
}

/** What picked the address or the data of an access, or of the store that it may read early. */
function picksOf({ accesses }: Path, { address, loads: [{ forwarded }] }: Access): Accesses {
  const source = forwarded && accesses[forwarded.access];
  return source ? [source.address, source.data].reduce(join, address).picked : address.picked;
}
