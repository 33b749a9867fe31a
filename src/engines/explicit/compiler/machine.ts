import { CRAMPED } from "../../host.js";
import { PAGE, wideMemory } from "../wasm/wide.js";
import { BATCH, Failure, type Filter, type Program, Report } from "./protocol.js";

/** The range analysis was wrong about a field. The search must start again with the declared widths. */
export class FieldTooNarrow extends Error {}

/** Memories are costly to make, and a repair or a folder of tests runs many small programs in turn. */
const spareMemories: WebAssembly.Memory[] = [];

function memoryOf(bytes: number): WebAssembly.Memory {
  const spare = spareMemories.pop();
  const missing = bytes - (spare?.buffer.byteLength ?? 0);
  if (spare && missing <= 0) return spare;
  // A wide memory that could grow would reserve all that it could grow to.
  if (CRAMPED) return wideMemory(PAGE * Math.ceil((1.25 * bytes) / PAGE));
  const memory = spare ?? new WebAssembly.Memory({ initial: 0 });
  memory.grow(Math.ceil(missing / PAGE));
  return memory;
}

/**
 * One thread's instance of a program, and all that a search sees of a model. Put records at `sources`, call `expand`,
 * and read the reports and the records at `successors`. All of these are word offsets in `words`.
 */
export class Machine {
  readonly words: Int32Array;
  readonly sources: number;
  readonly successors: number;
  /** In an edge-lean search, the rank of a step into each source. With 0, no step is left out. */
  readonly arrivals: Uint8Array;
  /** The same for each successor, after `sift`. */
  readonly ranks: Uint8Array;
  private readonly reports: number;
  private readonly memory: WebAssembly.Memory;
  private readonly run: (count: number) => number;
  /** Drops successors that this machine has sifted lately, and returns how many are left. The caller must store those. */
  readonly sift: (count: number) => number;
  /** Evaluates the conditions of a filtered program in the record at this offset. */
  readonly test: (source: number) => void;
  filter: Filter = (_source, _first, count) => count;

  constructor(readonly program: Program) {
    this.memory = memoryOf(program.bytes);
    ({ sources: this.sources, successors: this.successors, reports: this.reports } = program.addresses);
    this.words = new Int32Array(this.memory.buffer).fill(0, 0, program.addresses.scratch);
    const bytesAt = (word: number, length: number): Uint8Array => new Uint8Array(this.memory.buffer, 4 * word, length);
    const { addresses, needless, capacity } = program;
    [this.arrivals, this.ranks] = [
      bytesAt(addresses.arrivals, needless ? BATCH : 0),
      bytesAt(addresses.ranks, capacity),
    ];
    if (needless) bytesAt(addresses.needless, needless.length).set(needless);
    const bytes = 4 * program.stride;
    const filter = (source: number, first: number, end: number): number =>
      first + bytes * this.filter(source >> 2, first >> 2, ((end - first) / bytes) | 0);
    const instance = new WebAssembly.Instance(program.module, { host: { memory: this.memory, filter } });
    this.test = instance.exports.test as (source: number) => void;
    this.run = instance.exports.expand as (count: number) => number;
    this.sift = instance.exports.sift as (count: number) => number;
  }

  get batchLabels(): number {
    return this.words[this.program.addresses.batchLabels];
  }

  /** The steps of the last batch that were only counted. */
  get leftOut(): number {
    return this.program.needless ? this.words[this.program.addresses.leftOut] : 0;
  }

  /** Expands at least one of the sources, from the first on, and returns how many. */
  expand(count: number): number {
    const { width, stride, markWords, addresses } = this.program;
    for (let word = 0; word < markWords; word++) {
      for (let i = 0; i < count; i++) this.words[this.sources + i * stride + width + word] = 0;
    }
    const done = this.run(count);
    if (this.words[addresses.failures] & Failure.TOO_NARROW) throw new FieldTooNarrow();
    return done;
  }

  /** The number of successors of the sources up to and including this one. */
  end(source: number): number {
    return this.words[this.reports + source * Report.SIZE + Report.END];
  }

  labels(source: number): number {
    return this.words[this.reports + source * Report.SIZE + Report.LABELS];
  }

  failedSteps(source: number): number {
    return this.words[this.reports + source * Report.SIZE + Report.FAILED_STEPS];
  }

  marks(successor: number, word: number): number {
    return this.words[this.successors + successor * this.program.stride + this.program.width + word];
  }

  stopTestingBounds(): void {
    this.words[this.program.addresses.boundKnown] = 1;
  }

  release(): void {
    spareMemories.push(this.memory);
  }
}
