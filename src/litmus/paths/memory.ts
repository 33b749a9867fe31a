// The cells of a test, the pieces into which its accesses cut them, and all that each piece may hold.

import { phraseAt, type Position } from "../../model/source.js";
import { type Constant, type Declaration, refuse } from "../test.js";
import type { Piece } from "./access.js";
import { combine, constant, type Term } from "./terms.js";
import { addressOf, fits, GUESS, isAddress, isGuess, pointee, type Value } from "./values.js";

export interface Cell {
  readonly name: string;
  readonly declaration?: Declaration;
  /** Of an array. */
  readonly length?: number;
  /** Of one element. A cell without a type grows to fit its accesses. */
  bytes: number;
  /** Of its first access. */
  accessed?: number;
  readonly cuts: Set<number>;
  pieces: Piece[];
}

/** Why a test that gets here is refused. */
export interface Fault {
  readonly code: "bad-address" | "mixed-size";
  readonly cause: string;
  readonly position: Position;
}

export interface Machine {
  readonly addressBits: number;
  /** Whether a cell may be accessed at several sizes. */
  readonly mixesSizes?: boolean;
}

const INT_BYTES = 4;

export class Memory {
  readonly cells: Cell[] = [];
  /** Counts what has been learnt. Paths that were found before it last rose may lack something. */
  version = 0;
  /** A piece has been cut in two, so all that is known of pieces is void. */
  recut = false;
  private readonly faults: Fault[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly declarations: readonly Declaration[],
  ) {}

  indexOf(name: string): number {
    const known = this.cells.findIndex((cell) => cell.name === name);
    if (known >= 0) return known;
    const declaration = this.declarations.find(({ location }) => location.kind === "cell" && location.name === name);
    const length = declaration?.location.kind === "cell" ? declaration.location.element : undefined;
    const bytes = this.bitsOf(declaration) / 8;
    return this.cells.push({ name, declaration, length, bytes, cuts: new Set(), pieces: [] }) - 1;
  }

  /** The declared width, or else that of an `int` if the initial value fits one. */
  bitsOf(declaration?: Declaration): number {
    const needs = (value: Constant): number =>
      value.kind === "address" ? this.machine.addressBits : fits(value.value, 8 * INT_BYTES) ? 0 : 64;
    return declaration?.type?.bits ?? Math.max(8 * INT_BYTES, ...(declaration?.values ?? []).map(needs));
  }

  valueOf(written: Constant, bits: number): Value {
    const { position } = written;
    if (written.kind === "address") {
      if (bits < this.machine.addressBits) refuse("mixed-size", `an address does not fit ${bits} bits`, position);
      return addressOf(this.indexOf(written.name));
    }
    if (!fits(written.value, bits)) refuse("too-wide", `${phraseAt(position)} does not fit ${bits} bits`, position);
    return BigInt.asUintN(bits, written.value);
  }

  /** The pieces of an access, lowest first. */
  locate(address: Value, bytes: number): Piece[] | Omit<Fault, "position"> {
    if (!isAddress(address)) return { code: "bad-address", cause: "uses an address that is not that of a cell" };
    const { cell: index, offset } = pointee(address);
    const cell = this.cells[index];
    const { name, length = 1, declaration } = cell;
    if (offset === 0 && bytes > cell.bytes && !declaration?.type)
      [cell.bytes, this.version] = [bytes, this.version + 1];
    if (offset < 0 || offset >= length * cell.bytes) return { code: "bad-address", cause: `is outside ${name}` };
    const uniform = bytes === (cell.accessed ??= bytes) && bytes <= cell.bytes && offset % cell.bytes === 0;
    if (offset % bytes !== 0 || offset + bytes > length * cell.bytes || !(uniform || this.machine.mixesSizes)) {
      return { code: "mixed-size", cause: `makes a mixed-size or unaligned access to ${name}` };
    }
    for (let at = offset; at < offset + bytes; at += cell.bytes) this.cut(cell, at);
    this.cut(cell, offset + bytes);
    const cuts = [...cell.cuts].filter((at) => at >= offset && at <= offset + bytes).sort((a, b) => a - b);
    return cuts.slice(1).map((end, i) => this.piece(index, cuts[i], end - cuts[i]));
  }

  learn(piece: Piece, values: readonly Value[]): void {
    const unknown = values.filter((value) => !piece.values.includes(value));
    if (unknown.length === 0) return;
    piece.values = [...piece.values, ...unknown];
    this.version++;
  }

  addWriter({ writers }: Piece, thread: number): void {
    if (!writers.has(thread)) this.version++;
    writers.add(thread);
  }

  forget(): void {
    for (const cell of this.cells) cell.pieces = [];
    this.recut = false;
  }

  /** These bits of a value. Those of an address are known only all together. */
  slice(value: Value, from: number, bits: number): Value {
    if (isGuess(value)) return value;
    if (isAddress(value)) return from === 0 && bits >= this.machine.addressBits ? value : GUESS;
    return BigInt.asUintN(bits, value >> BigInt(from));
  }

  /** An element, out of its pieces and of the initial bytes that no access touches. */
  element(cell: Cell, element: number, termOf: (piece: Piece) => Term): Term {
    const start = element * cell.bytes;
    const pieces = cell.pieces.filter(({ offset }) => offset >= start && offset < start + cell.bytes);
    const initial = this.initial(cell, element);
    if (pieces.length === 1 && pieces[0].bytes === cell.bytes) return termOf(pieces[0]);
    if (pieces.length === 0) return constant(initial);
    const shifts = pieces.map(({ offset }) => BigInt(8 * (offset - start)));
    const touched = pieces.reduce((mask, { bytes }, i) => mask | (BigInt.asUintN(8 * bytes, -1n) << shifts[i]), 0n);
    const rest = isAddress(initial) ? this.guess(cell.declaration!.location.position) : initial & ~touched;
    return combine([constant(rest), ...pieces.map((piece) => termOf(piece))], (...parts) =>
      assemble(parts, [0n, ...shifts]),
    );
  }

  /** A guess that remembers the instruction that made it. */
  guess(position: Position, cause = "depends on the bits of an address, which are not known"): Value {
    const known = this.faults.findIndex((fault) => fault.position === position && fault.cause === cause);
    return GUESS - BigInt(known >= 0 ? known + 1 : this.faults.push({ code: "bad-address", cause, position }));
  }

  faultOf(guess: Value): Fault {
    return this.faults[Number(GUESS - guess) - 1];
  }

  /** As herd7 prints it. */
  print(value: Value, bits: number, unsigned = false): string {
    if (isGuess(value)) return "?";
    if (!isAddress(value)) return String(unsigned ? value : BigInt.asIntN(bits, value));
    const { cell, offset } = pointee(value);
    return this.cells[cell].name + (offset === 0 ? "" : `${offset > 0 ? "+" : ""}${offset}`);
  }

  private initial({ declaration, bytes }: Cell, element: number): Value {
    const written = declaration?.values[element];
    return written ? this.valueOf(written, 8 * bytes) : 0n;
  }

  private cut({ cuts, pieces }: Cell, at: number): void {
    cuts.add(at);
    if (pieces.some(({ offset, bytes }) => offset < at && at < offset + bytes)) this.recut = true;
  }

  private piece(index: number, offset: number, bytes: number): Piece {
    const cell = this.cells[index];
    const known = cell.pieces.find((piece) => piece.offset === offset && piece.bytes === bytes);
    if (known) return known;
    const part = this.slice(this.initial(cell, Math.floor(offset / cell.bytes)), 8 * (offset % cell.bytes), 8 * bytes);
    const initial = part === GUESS ? this.guess(cell.declaration!.location.position) : part;
    cell.pieces.push({ cell: index, offset, bytes, initial, values: [initial], writers: new Set() });
    return cell.pieces.at(-1)!;
  }
}

/** Puts each part at its bit. No part of several is an address. */
export function assemble(parts: readonly Value[], shifts: readonly bigint[]): Value {
  return parts.find(isGuess) ?? parts.reduce((whole, part, i) => whole | (part << shifts[i]), 0n);
}
