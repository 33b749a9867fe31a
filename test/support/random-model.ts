import fc from "fast-check";
import { assign, binary, buildModel, buildProcess, inState, literal } from "../../src/model/build.js";
import type { BinaryOperator, Expr, VariableRef } from "../../src/model/expression.js";
import type { Channel, Model, Process, Sync, Transition, Variable } from "../../src/model/model.js";

/** What a random model may contain. Each feature that is allowed appears in some of the models. */
export interface Features {
  arrays?: boolean;
  channels?: boolean;
  commit?: boolean;
  assertions?: boolean;
  /** `P.s` and `P->v` in other processes. */
  foreign?: boolean;
  /** Unguarded arithmetic and indices, so run-time errors and wrapping. */
  errors?: boolean;
  /** A property process with random guards. */
  property?: boolean;
  /** The most processes, and the most transitions in each. */
  processes?: number;
  transitions?: number;
  /** The share of accesses that go to a global rather than a local. */
  sharing?: number;
}

const DEFAULTS: Required<Features> = {
  arrays: true,
  channels: true,
  commit: true,
  assertions: false,
  foreign: true,
  errors: true,
  property: false,
  processes: 3,
  transitions: 5,
  sharing: 0.6,
};

/** Draws from a tape of numbers. It reads 0, the plainest choice, past the end, so shorter tapes give simpler models. */
export class Dice {
  private next = 0;
  constructor(private readonly tape: ArrayLike<number>) {}
  below = (bound: number) => (this.tape[this.next++] ?? 0) % bound;
  between = (min: number, max: number) => min + this.below(max - min + 1);
  chance = (probability: number) => this.below(100) >= 100 * (1 - probability);
  pick = <T>(options: readonly T[]) => options[this.below(options.length)];
  list = <T>(min: number, max: number, make: (i: number) => T) =>
    Array.from({ length: this.between(min, max) }, (_, i) => make(i));
}

export const randomDice = fc.noBias(fc.noShrink(fc.uint16Array({ minLength: 1500, maxLength: 1500 })));

/** Small models whose values mostly stay within 0..2. A few have large state spaces: search them with a limit. */
export function randomModel(features: Features = {}): fc.Arbitrary<Model> {
  return randomDice.map((tape) => new Generator(new Dice(tape), { ...DEFAULTS, ...features }).model());
}

/** A model with conditions over it that cannot fail, for invariants and atoms. */
export function randomModelWithConditions(features: Features = {}, count = 3) {
  return randomDice.map((tape) => {
    const generator = new Generator(new Dice(tape), { ...DEFAULTS, ...features });
    const model = generator.model();
    return { model, conditions: Array.from({ length: count }, () => generator.observation()) };
  });
}

const COMPARISONS: BinaryOperator[] = ["==", "!=", "<", "<=", ">", ">="];
const ARITHMETIC: BinaryOperator[] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];

class Generator {
  private readonly use: Required<Features>;
  private readonly globals: Variable[];
  private readonly channels: Channel[];
  private readonly arity = new Map<Channel, number>();
  private readonly outlines: Process[];

  constructor(
    private readonly dice: Dice,
    allowed: Required<Features>,
  ) {
    const sometimes = (feature: boolean, probability: number) => feature && dice.chance(probability);
    this.use = {
      ...allowed,
      channels: sometimes(allowed.channels, 0.45),
      commit: sometimes(allowed.commit, 0.25),
      foreign: sometimes(allowed.foreign, 0.25),
      errors: sometimes(allowed.errors, 0.3),
    };
    this.globals = dice.list(1, 3, (i) => this.variable(`g${i}`));
    this.channels = this.use.channels ? dice.list(1, 2, (i) => this.channel(`c${i}`)) : [];
    this.outlines = dice.list(2, allowed.processes, (i) =>
      buildProcess({
        name: `P${i}`,
        states: dice.list(2, 4, (s) => `s${s}`),
        variables: dice.list(0, 2, (v) => this.variable(`l${v}`)),
      }),
    );
  }

  model(): Model {
    return buildModel({
      variables: this.globals,
      channels: this.channels,
      processes: this.outlines.map((outline) => this.process(outline)),
      property: this.use.property ? this.property() : undefined,
      overflow: this.use.errors && this.dice.chance(0.4) ? "wrap" : "error",
    });
  }

  observation(): Expr {
    const { dice } = this;
    const process = dice.pick(this.outlines);
    if (dice.chance(0.45)) return inState(process.name, dice.pick(process.states));
    const local = process.variables.length > 0 && dice.chance(0.3);
    const { name, array, initial } = dice.pick(local ? process.variables : this.globals);
    const index = array ? literal(dice.below(initial.length)) : undefined;
    const reference: Expr = { kind: "variable", process: local ? process.name : undefined, name, index };
    return binary(reference, dice.pick(COMPARISONS), literal(dice.below(3)));
  }

  private variable(name: string): Variable {
    const { dice } = this;
    const array = this.use.arrays && dice.chance(0.25);
    const initial = dice.list(array ? 2 : 1, array ? 3 : 1, () => (dice.chance(0.25) ? dice.below(3) : 0));
    return { name, type: dice.chance(0.2) ? "int" : "byte", constant: false, array, initial };
  }

  private channel(name: string): Channel {
    const { dice } = this;
    const types = dice.chance(0.55) ? dice.list(1, 2, () => dice.pick(["byte", "int"] as const)) : undefined;
    const channel = { name, types, capacity: types ? dice.below(3) : 0 };
    this.arity.set(channel, types?.length ?? dice.below(3));
    return channel;
  }

  private process(outline: Process): Process {
    const { dice, use } = this;
    const { states } = outline;
    const asserts = use.assertions && dice.chance(0.4);
    return {
      ...outline,
      committed: use.commit ? states.filter((_, i) => dice.chance(i === 0 ? 0.05 : 0.3)) : [],
      assertions: asserts ? [{ state: dice.pick(states.slice(1)), condition: this.condition(outline, 1) }] : [],
      transitions: dice.list(dice.chance(0.15) ? 2 : Math.min(states.length, use.transitions), use.transitions, (i) =>
        this.transition(outline, i),
      ),
    };
  }

  /** The first transitions tend to form a ring, so that most states are reachable. */
  private transition(process: Process, i: number): Transition {
    const { dice } = this;
    const { states } = process;
    const ring = i < states.length && !dice.chance(0.1);
    return {
      from: ring ? states[i] : dice.pick(states),
      to: ring ? states[(i + 1) % states.length] : dice.pick(states),
      guard: dice.chance(ring ? 0.25 : 0.6) ? this.condition(process, 1) : undefined,
      sync: this.channels.length > 0 && dice.chance(0.35) ? this.sync(process) : undefined,
      effect: dice.list(0, 2, () => assign(this.reference(process, 1), this.value(process))),
      origin: { kind: "user", process: process.name, transition: i + 1 },
    };
  }

  private sync(process: Process): Sync {
    const channel = this.dice.pick(this.channels);
    const fields = Array.from({ length: this.arity.get(channel)! });
    return this.dice.chance(0.5)
      ? { kind: "send", channel: channel.name, values: fields.map(() => this.value(process)) }
      : { kind: "receive", channel: channel.name, targets: fields.map(() => this.reference(process, 1)) };
  }

  private property(): Process {
    const { dice } = this;
    const states = dice.list(1, 3, (s) => `q${s}`);
    const transitions = dice.list(2, 6, (i): Transition => ({
      from: states[i % states.length],
      to: dice.pick(states),
      guard: dice.chance(0.7) ? this.observation() : undefined,
      effect: [],
      origin: { kind: "user", process: "Never", transition: i + 1 },
    }));
    return buildProcess({ name: "Never", states, accepting: [states.at(-1)!], transitions });
  }

  private reference(process: Process, depth: number): VariableRef {
    const { dice } = this;
    const local = process.variables.length > 0 && !dice.chance(this.use.sharing);
    const { name, array, initial } = dice.pick(local ? process.variables : this.globals);
    const index = array ? this.index(process, initial.length, depth) : undefined;
    return { kind: "variable", process: local ? process.name : undefined, name, index };
  }

  private index(process: Process, length: number, depth: number): Expr {
    if (depth === 0 || !this.dice.chance(0.5)) return literal(this.dice.below(length));
    const index = this.reference(process, depth - 1);
    return this.use.errors && this.dice.chance(0.3) ? index : binary(index, "%", literal(length));
  }

  private operand(process: Process): Expr {
    const { dice } = this;
    if (!this.use.foreign || !dice.chance(0.2)) return this.reference(process, 1);
    const other = dice.pick(this.outlines);
    const earlier = this.outlines.indexOf(other) < this.outlines.indexOf(process);
    return earlier && dice.chance(0.5) ? this.reference(other, 0) : inState(other.name, dice.pick(other.states));
  }

  private value(process: Process): Expr {
    const { dice } = this;
    if (this.use.errors && dice.chance(0.25)) return this.wildValue(process);
    if (!dice.chance(0.55)) return literal(dice.below(3));
    if (!dice.chance(0.55)) return this.operand(process);
    const addend = dice.chance(0.3) ? this.operand(process) : literal(1);
    return binary(binary(this.operand(process), "+", addend), "%", literal(dice.between(2, 3)));
  }

  private wildValue(process: Process): Expr {
    const { dice } = this;
    const right = dice.chance(0.5) ? this.operand(process) : literal(dice.pick([1, 2, 128, 16384]));
    const value = binary(this.operand(process), dice.pick(ARITHMETIC), right);
    return dice.chance(0.15) ? { kind: "unary", operator: dice.pick(["-", "~"] as const), operand: value } : value;
  }

  private condition(process: Process, depth: number): Expr {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.3)) {
      const connective = dice.pick(["and", "and", "or", "imply"] as const);
      return binary(this.condition(process, depth - 1), connective, this.condition(process, depth - 1));
    }
    if (dice.chance(0.1)) return { kind: "unary", operator: "not", operand: this.operand(process) };
    const right = dice.chance(0.25) ? this.value(process) : literal(dice.below(3));
    return binary(this.operand(process), dice.pick(COMPARISONS), right);
  }
}
