/** Twice the number of a node, plus 1 if it is negated, as in AIGER. */
export type Bit = number;

export const LOW: Bit = 0;
export const HIGH: Bit = 1;

export const not = (bit: Bit): Bit => bit ^ 1;
export const nodeOf = (bit: Bit): number => bit >> 1;

/** An and-inverter graph. Constants fold, equal gates are one node, and a gate comes after its operands. */
export class Aig {
  /** The nodes so far. Node 0 is the constant. */
  size = 1;
  /** Two for each node. A node that is no gate has `LOW` twice. */
  private operands = new Int32Array(2 ** 10);
  /** The gates, by the hash of their operands. It is as long as `operands`, and so at most half full. */
  private table = new Int32Array(2 ** 10);

  /** An input or a latch. */
  variable(): Bit {
    this.makeRoom();
    return 2 * this.size++;
  }

  isGate(node: number): boolean {
    return this.left(node) !== LOW;
  }

  left(node: number): Bit {
    return this.operands[2 * node];
  }

  right(node: number): Bit {
    return this.operands[2 * node + 1];
  }

  and(a: Bit, b: Bit): Bit {
    if (a > b) return this.and(b, a);
    if (a === LOW || a === not(b)) return LOW;
    if (a === HIGH || a === b) return b;
    this.makeRoom();
    const place = this.placeOf(a, b);
    if (this.table[place] === 0) {
      this.operands[2 * this.size] = a;
      this.operands[2 * this.size + 1] = b;
      this.table[place] = this.size++;
    }
    return 2 * this.table[place];
  }

  or(a: Bit, b: Bit): Bit {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Bit, b: Bit): Bit {
    return a > b ? this.xor(b, a) : this.mux(a, not(b), b);
  }

  mux(test: Bit, whenHigh: Bit, whenLow: Bit): Bit {
    if (whenHigh === whenLow) return whenLow;
    if (whenHigh === HIGH) return this.or(test, whenLow);
    if (whenLow === HIGH) return this.or(not(test), whenHigh);
    return this.or(this.and(test, whenHigh), this.and(not(test), whenLow));
  }

  all(bits: readonly Bit[]): Bit {
    return bits.reduce((a, b) => this.and(a, b), HIGH);
  }

  any(bits: readonly Bit[]): Bit {
    return bits.reduce((a, b) => this.or(a, b), LOW);
  }

  /** What every bit is worth when these variables are high, and the others low. */
  simulate(high: readonly Bit[]): (bit: Bit) => boolean {
    const values = new Uint8Array(this.size);
    const valueOf = (bit: Bit): number => values[nodeOf(bit)] ^ (bit & 1);
    for (const bit of high) values[nodeOf(bit)] = 1;
    for (let node = 1; node < this.size; node++) {
      if (this.isGate(node)) values[node] = valueOf(this.left(node)) & valueOf(this.right(node));
    }
    return (bit) => valueOf(bit) === 1;
  }

  /** For each node, how often the roots and the gates below them use it. `behind` leads on from a variable. */
  uses(roots: readonly Bit[], behind: (variable: Bit) => Bit = () => LOW): Int32Array {
    const uses = new Int32Array(this.size);
    const waiting = [...roots];
    while (waiting.length > 0) {
      const node = nodeOf(waiting.pop()!);
      if (uses[node]++ > 0) continue;
      if (this.isGate(node)) waiting.push(this.left(node), this.right(node));
      else waiting.push(behind(2 * node));
    }
    return uses;
  }

  private placeOf(a: Bit, b: Bit): number {
    const { table } = this;
    const mask = table.length - 1;
    let place = Math.imul(Math.imul(a, 0x85ebca6b) + b, 0x9e3779b1) >>> Math.clz32(mask);
    while (table[place] !== 0 && (this.left(table[place]) !== a || this.right(table[place]) !== b)) {
      place = (place + 1) & mask;
    }
    return place;
  }

  private makeRoom(): void {
    const { operands } = this;
    if (2 * this.size < operands.length) return;
    this.operands = new Int32Array(2 * operands.length);
    this.operands.set(operands);
    this.table = new Int32Array(2 * operands.length);
    for (let node = 1; node < this.size; node++) {
      if (this.isGate(node)) this.table[this.placeOf(this.left(node), this.right(node))] = node;
    }
  }
}
