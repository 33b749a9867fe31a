// Difference-bound matrices. Entry (i, j) bounds variable i minus variable j, and is always as tight as the others imply.

/**
 * `< c` is 2c and `≤ c` is 2c + 1, so a tighter bound is a smaller number. They are doubles because no zone is ever
 * widened: its entries grow along a run, and would overflow 32 bits.
 */
export type Bound = number;

export const atMost = (limit: number): Bound => 2 * limit + 1;
export const below = (limit: number): Bound => 2 * limit;
export const ZERO = atMost(0);

export const limitOf = (bound: Bound): number => Math.floor(bound / 2);
export const isStrict = (bound: Bound): boolean => bound % 2 === 0;

/** Bounds j − i exactly where this bound on i − j is broken. */
export const opposite = (bound: Bound): Bound => 1 - bound;

/** Both must be finite. */
function add(a: Bound, b: Bound): Bound {
  return a + b - ((a | b) & 1);
}

export class Matrix {
  constructor(
    readonly size: number,
    /** By default, all variables are equal. */
    readonly cells: Float64Array = new Float64Array(size * size).fill(ZERO),
  ) {}

  load(cells: Float64Array): this {
    this.cells.set(cells);
    return this;
  }

  copy(): Matrix {
    return new Matrix(this.size, this.cells.slice());
  }

  allows(i: number, j: number, bound: Bound): boolean {
    const back = this.cells[j * this.size + i];
    return back === Infinity || add(back, bound) >= ZERO;
  }

  /** False if nothing would be left. The matrix is then as it was. */
  constrain(i: number, j: number, bound: Bound): boolean {
    const { size, cells } = this;
    if (cells[i * size + j] <= bound) return true;
    if (!this.allows(i, j, bound)) return false;
    for (let from = 0; from < size; from++) {
      const head = cells[from * size + i];
      if (head === Infinity) continue;
      const through = add(head, bound);
      if (through >= cells[from * size + j]) continue;
      for (let to = 0; to < size; to++) {
        const tail = cells[j * size + to];
        if (tail === Infinity) continue;
        const sum = add(through, tail);
        if (sum < cells[from * size + to]) cells[from * size + to] = sum;
      }
    }
    return true;
  }

  /** Gives `target` the value of `source`. */
  assign(target: number, source: number): void {
    const { size, cells } = this;
    for (let other = 0; other < size; other++) {
      cells[target * size + other] = cells[source * size + other];
      cells[other * size + target] = cells[other * size + source];
    }
    cells[target * size + target] = cells[target * size + source] = cells[source * size + target] = ZERO;
  }

  /** Lets the variable fall by any amount. */
  release(variable: number): void {
    const { size, cells } = this;
    for (let other = 0; other < size; other++) if (other !== variable) cells[other * size + variable] = Infinity;
  }

  /** Lets the variable take any value. */
  forget(variable: number): void {
    const { size, cells } = this;
    cells.fill(Infinity, variable * size, (variable + 1) * size)[variable * size + variable] = ZERO;
    this.release(variable);
  }

  /** Writes the part in which the first `count` variables are equal, with those as one. False if there is none. */
  merge(count: number, into: Matrix): boolean {
    const { size, cells } = this;
    const { size: small, cells: result } = into;
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) if (cells[i * size + j] < ZERO) return false;
    const shift = count - 1;
    for (let x = 1; x < small; x++) {
      let [row, column] = [Infinity, Infinity];
      for (let i = 0; i < count; i++) {
        row = Math.min(row, cells[i * size + shift + x]);
        column = Math.min(column, cells[(shift + x) * size + i]);
      }
      result[x] = row;
      result[x * small] = column;
    }
    for (let x = 1; x < small; x++) {
      const head = result[x * small];
      for (let y = 1; y < small; y++) {
        const direct = cells[(shift + x) * size + shift + y];
        const unbounded = head === Infinity || result[y] === Infinity;
        result[x * small + y] = unbounded ? direct : Math.min(direct, add(head, result[y]));
      }
    }
    return true;
  }
}

export function isIncluded(zone: Float64Array, other: Float64Array): boolean {
  for (let i = 0; i < zone.length; i++) if (zone[i] > other[i]) return false;
  return true;
}

/** For each variable, the greatest constant of a bound on it from below and from above, or −∞. Variable 0 has 0. */
export interface Limits {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * Whether some valuation of `other` can do all that one of `zone` can, for each of those: inclusion in aLU, by the
 * quadratic test of Herbreteau, Srivathsan and Walukiewicz. Variable 0 is the present, and the others are clocks.
 */
export function isSubsumed(zone: Float64Array, other: Float64Array, { lower, upper }: Limits): boolean {
  const size = lower.length;
  for (let x = 0; x < size; x++) {
    const least = zone[x];
    if (least < atMost(-upper[x])) continue;
    for (let y = 0; y < size; y++) {
      const bound = other[y * size + x];
      if (bound < zone[y * size + x] && below(limitOf(bound) - lower[y]) < least) return false;
    }
  }
  return true;
}
