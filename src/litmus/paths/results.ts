// The registers and cells that a test names, as terms over what a run leaves behind.

import { namedLocations } from "../propositions.js";
import type { Declaration, Location } from "../test.js";
import type { Path } from "./path.js";
import type { Program } from "./program.js";
import { combine, type Input, type Term, variable } from "./terms.js";
import { isAddress, isGuess } from "./values.js";

/** A register once its thread has ended. */
export interface FinalRegister extends Input {
  readonly thread: number;
  readonly name: string;
}

export interface Result {
  /** One, or one for each element of a whole array. */
  readonly terms: readonly Term[];
  readonly whole: boolean;
  readonly bits: number;
  readonly unsigned: boolean;
}

export class Results {
  readonly registers: FinalRegister[] = [];

  constructor(private readonly program: Program) {
    for (const location of namedLocations(program.test)) {
      if (location.kind === "cell" || this.register(location.thread, location.name)) continue;
      const { thread, name } = location;
      const values = new Set(this.ended(thread).flatMap((path) => path.possible(path.get(name))));
      this.registers.push({ thread, name, values: values.size > 0 ? [...values] : [0n] });
    }
  }

  at(location: Location): Result {
    const { memory, declarations } = this.program;
    if (location.kind === "cell") {
      const cell = memory.cells[memory.indexOf(location.name)];
      const whole = cell.length !== undefined && location.element === undefined;
      const elements = whole ? [...Array(cell.length).keys()] : [location.element ?? 0];
      const terms = elements.map((element) => memory.element(cell, element, variable));
      return { terms, whole, bits: 8 * cell.bytes, unsigned: isUnsigned(cell.declaration) };
    }
    const { thread, name } = location;
    const declaration = declarations.find(
      ({ location: other }) => other.kind === "register" && other.thread === thread && other.name === name,
    );
    // A register without a type is as wide as its last write.
    const written = this.ended(thread).map(({ widths }) => widths.get(name) ?? memory.bitsOf(declaration));
    const bits = declaration?.type?.bits ?? Math.max(32, ...written);
    const term = combine([variable(this.register(thread, name)!)], (value) =>
      isAddress(value) || isGuess(value) ? value : BigInt.asUintN(bits, value),
    );
    return { terms: [term], whole: false, bits, unsigned: isUnsigned(declaration) };
  }

  private register(thread: number, name: string): FinalRegister | undefined {
    return this.registers.find((register) => register.thread === thread && register.name === name);
  }

  private ended(thread: number): Path[] {
    return this.program.paths[thread].filter(({ ending }) => ending === "end");
  }
}

function isUnsigned(declaration?: Declaration): boolean {
  return declaration?.type?.unsigned ?? false;
}
