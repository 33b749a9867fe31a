import { Aig, type Bit } from "./aig.js";

export interface Input {
  readonly name: string;
  readonly bit: Bit;
}

export interface Latch extends Input {
  readonly initial: boolean;
  /** Its value in the next frame. */
  next: Bit;
}

/** Gates with named inputs and latches. */
export class Netlist {
  readonly aig = new Aig();
  readonly inputs: Input[] = [];
  readonly latches: Latch[] = [];

  input(name: string): Bit {
    const bit = this.aig.variable();
    this.inputs.push({ name: `${name}#${this.inputs.length}`, bit });
    return bit;
  }

  /** It keeps its value until it is given a `next`. */
  latch(name: string, initial = false): Latch {
    const bit = this.aig.variable();
    const latch = { name, bit, initial, next: bit };
    this.latches.push(latch);
    return latch;
  }

  /** What every bit is worth in each frame, given the inputs that are high there. */
  *run(frames: Iterable<readonly Bit[]>): Generator<(bit: Bit) => boolean> {
    let high = this.latches.filter(({ initial }) => initial);
    for (const inputs of frames) {
      const valueOf = this.aig.simulate([...inputs, ...high.map(({ bit }) => bit)]);
      yield valueOf;
      high = this.latches.filter(({ next }) => valueOf(next));
    }
  }
}
