/**
 * All paths of all threads, for the values that the cells are known to take. Constants and copies are learnt here. Values
 * that are calculated from loads would multiply far beyond those of any run, so they are left for a search to find.
 */
import type { Architecture } from "../architecture.js";
import { checkNames, mergedDeclarations } from "../declarations.js";
import type { Declaration, LitmusTest, Statement } from "../test.js";
import { Memory } from "./memory.js";
import { Path, Stop, ZERO } from "./path.js";
import { combine, constant, type Term, TooLarge, variable } from "./terms.js";
import { truth } from "./values.js";

export interface Program {
  readonly test: LitmusTest;
  /** One for each register or cell that is declared. */
  readonly declarations: readonly Declaration[];
  readonly memory: Memory;
  /** By thread. */
  readonly paths: readonly (readonly Path[])[];
  /** How often a path may jump back to one label. */
  readonly unroll: number;
  /** The paths once the memory has learnt more. */
  extended(): Program;
}

const MOST = { paths: 2000, accesses: 250, steps: 200_000, rounds: 4 };

/** Throws `TooLarge`, or an `InputError`. */
export function findPaths(test: LitmusTest, architecture: Architecture, unroll: number): Program {
  const declarations = mergedDeclarations(test);
  checkNames(test, declarations);
  const memory = new Memory(architecture, declarations);
  const walkers = test.threads.map((code, thread) => {
    const registers = declarations.flatMap(({ location, values: [value] }) =>
      location.kind === "register" && location.thread === thread && value
        ? [[location.name, constant(memory.valueOf(value, architecture.addressBits))] as const]
        : [],
    );
    return new Walker(architecture, thread, code, memory, new Map(registers), unroll);
  });
  const extended = (): Program => ({ test, declarations, memory, unroll, extended, paths: settle(walkers, memory) });
  return extended();
}

/** Walks until a round tells the memory nothing new. */
function settle(walkers: readonly Walker[], memory: Memory): Path[][] {
  for (let round = 0; ; round++) {
    const { version } = memory;
    const paths = walkers.map((walker) => walker.paths(round < MOST.rounds));
    if (memory.recut) {
      memory.forget();
      round = -1;
    } else if (memory.version === version) return paths;
  }
}

/** How things stood when a path last came to the head of a loop. */
interface Lap {
  readonly registers: ReadonlyMap<string, Term>;
  readonly accesses: number;
  readonly count: number;
}

class Walker {
  private readonly heads: ReadonlySet<number>;

  constructor(
    private readonly architecture: Architecture,
    private readonly thread: number,
    private readonly code: readonly Statement[],
    private readonly memory: Memory,
    private readonly registers: ReadonlyMap<string, Term>,
    private readonly unroll: number,
  ) {
    this.heads = new Set(code.flatMap(({ target = Infinity }, i) => (target <= i ? [target] : [])));
  }

  /** Runs the code once for each sequence of choices, and tells the memory of the stores. */
  paths(learning: boolean): Path[] {
    const paths: Path[] = [];
    for (let waiting: number[][] = [[]], choices; (choices = waiting.pop());) {
      const path = new Path(this.thread, this.memory, new Map(this.registers), chooser(choices, waiting));
      try {
        this.walk(path);
      } catch (thrown) {
        if (!(thrown instanceof Stop)) throw thrown;
        path.ending = thrown.ending;
      }
      if (paths.push(path) > MOST.paths) throw new TooLarge("paths");
    }
    for (const path of paths) {
      for (const { stores } of path.accesses) {
        for (const { piece, value } of stores) {
          this.memory.addWriter(piece, this.thread);
          const [copied] = value.inputs;
          if (learning && (!copied || value.rows === copied.values)) this.memory.learn(piece, path.possible(value));
        }
      }
    }
    // The value that a thread waits for may be unknown until another has calculated it from what the first has stored.
    return paths.filter(({ ending, accesses }) =>
      ending === "idle" ? accesses.some(({ stores }) => stores.length > 0) : ending !== "impossible",
    );
  }

  private walk(path: Path): void {
    const laps = new Map<number, Lap>();
    for (let at = 0; at < this.code.length;) {
      const { target, position } = this.code[at];
      if (this.heads.has(at)) {
        const count = laps.get(at)?.count ?? 0;
        laps.set(at, { registers: new Map(path.registers), accesses: path.accesses.length, count });
      }
      path.begin(at, position);
      this.architecture.execute(path, this.code[at], target === at + 1);
      if (path.accesses.length > MOST.accesses) throw new TooLarge("accesses");
      if (path.jumps && target! <= at) laps.set(target!, this.jumpBack(path, laps.get(target!)));
      at = path.jumps ? target! : at + 1;
    }
  }

  private jumpBack(path: Path, lap?: Lap): Lap {
    const { skipsIdleLaps } = this.architecture;
    if (skipsIdleLaps && lap && path.decide(changedSince(path, lap)) === 0n) throw new Stop("idle");
    const free = skipsIdleLaps && lap?.accesses === path.accesses.length;
    const count = (lap?.count ?? 0) + (free ? 0 : 1);
    if (count > this.unroll || path.visits.length > MOST.steps) throw new Stop("cut");
    return { registers: path.registers, accesses: path.accesses.length, count };
  }
}

/** Repeats the choices, and after them always takes the first. The others are left `waiting`. */
function chooser(choices: readonly number[], waiting: number[][]): (count: number) => number {
  const made: number[] = [];
  return (count) => {
    if (count === 1) return 0;
    if (made.length >= choices.length) for (let other = count - 1; other > 0; other--) waiting.push([...made, other]);
    made.push(choices[made.length] ?? 0);
    return made.at(-1)!;
  };
}

/** A lap that changes no register and no cell can be left out of any run. */
function changedSince({ registers, accesses }: Path, lap: Lap): Term {
  const since = accesses.slice(lap.accesses);
  if (since.some(({ loads, stores }) => loads.length < stores.length)) return constant(1n);
  const pairs = [
    ...[...registers].map(([name, term]) => [term, lap.registers.get(name) ?? ZERO]),
    ...since.flatMap(({ loads, stores }) => stores.map(({ value }, i) => [value, variable(loads[i])])),
  ];
  return pairs
    .filter(([now, then]) => now !== then)
    .map((pair) => combine(pair, (now, then) => truth(now !== then)))
    .reduce((some, changed) => combine([some, changed], (a, b) => a | b), ZERO);
}
