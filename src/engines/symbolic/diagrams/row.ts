/** A set of states, or of their parts from one level down. */
export type Node = number;

export const EMPTY: Node = 0;
/** Below the last level. */
export const FULL: Node = 1;

/** The index in `cells` of the first pair whose value is not less. Pairs lie from `start` up to `end`. */
export function seek(cells: Int32Array, start: number, end: number, value: number): number {
  while (start < end) {
    const middle = start + (((end - start) >> 2) << 1);
    if (cells[middle] < value) start = middle + 2;
    else end = middle;
  }
  return start;
}

/** A node under construction: pairs of a value and its child, by ascending value. */
export class Row {
  cells = new Int32Array(8);
  end = 0;

  clear(): this {
    this.end = 0;
    return this;
  }

  /** The value must be the greatest so far. */
  push(value: number, child: Node): void {
    if (child === EMPTY) return;
    if (this.end === this.cells.length) this.grow();
    this.cells[this.end] = value;
    this.cells[this.end + 1] = child;
    this.end += 2;
  }

  get(value: number): Node {
    const at = seek(this.cells, 0, this.end, value);
    return at < this.end && this.cells[at] === value ? this.cells[at + 1] : EMPTY;
  }

  /** The child must not be empty. */
  set(value: number, child: Node): void {
    const at = seek(this.cells, 0, this.end, value);
    if (at === this.end || this.cells[at] !== value) {
      if (this.end === this.cells.length) this.grow();
      for (let i = this.end - 1; i >= at; i--) this.cells[i + 2] = this.cells[i];
      this.cells[at] = value;
      this.end += 2;
    }
    this.cells[at + 1] = child;
  }

  removeAt(at: number): void {
    this.end -= 2;
    for (let i = at; i < this.end; i++) this.cells[i] = this.cells[i + 2];
  }

  children(): Node[] {
    return Array.from({ length: this.end / 2 }, (_, i) => this.cells[2 * i + 1]);
  }

  private grow(): void {
    const cells = new Int32Array(2 * this.cells.length);
    cells.set(this.cells);
    this.cells = cells;
  }
}

/** An operation descends one level at a time, so a row for each level serves all its calls. */
export function rows(levels: number): Row[] {
  return Array.from({ length: levels + 1 }, () => new Row());
}
