import type { Budget } from "./budget.js";

/** A Boolean function of numbered propositions. Equal functions are equal numbers. */
export type Label = number;

export const NEVER: Label = 0;
export const ALWAYS: Label = 1;

/** A conjunction of propositions, each plain or negated. */
export type Cube = readonly { readonly proposition: number; readonly positive: boolean }[];

interface Node {
  readonly proposition: number;
  readonly low: Label;
  readonly high: Label;
}

const LEAF: Node = { proposition: Infinity, low: NEVER, high: NEVER };
/** What a new result costs, against a comparison of two edges. */
const RESULT_STEPS = 15;

/** Labels as reduced ordered binary decision diagrams. */
export class Labels {
  private readonly nodes: Node[] = [LEAF, LEAF];
  private readonly unique = new Map<string, Label>();
  private readonly results = new Map<string, Label>();

  constructor(private readonly budget: Budget) {}

  proposition(index: number): Label {
    return this.node(index, NEVER, ALWAYS);
  }

  not(a: Label): Label {
    return this.choose(a, NEVER, ALWAYS);
  }

  and(a: Label, b: Label): Label {
    return this.choose(a, b, NEVER);
  }

  or(a: Label, b: Label): Label {
    return this.choose(a, ALWAYS, b);
  }

  without(a: Label, b: Label): Label {
    return this.choose(b, NEVER, a);
  }

  /** An irredundant sum of products. */
  cubes(label: Label): readonly Cube[] {
    return this.cover(label, label).cubes;
  }

  /** Minato and Morreale's cover of some function between the two bounds. */
  private cover(lower: Label, upper: Label): { label: Label; cubes: readonly Cube[] } {
    if (lower === NEVER) return { label: NEVER, cubes: [] };
    if (upper === ALWAYS) return { label: ALWAYS, cubes: [[]] };
    const [proposition, [lower0, upper0], [lower1, upper1]] = this.split(lower, upper);
    const low = this.cover(this.without(lower0, upper1), upper0);
    const high = this.cover(this.without(lower1, upper0), upper1);
    const uncovered = this.or(this.without(lower0, low.label), this.without(lower1, high.label));
    const both = this.cover(uncovered, this.and(upper0, upper1));
    const cubes = [
      ...low.cubes.map((cube) => [{ proposition, positive: false }, ...cube]),
      ...high.cubes.map((cube) => [{ proposition, positive: true }, ...cube]),
      ...both.cubes,
    ];
    this.budget.spend(cubes.length * RESULT_STEPS);
    return { label: this.or(this.node(proposition, low.label, high.label), both.label), cubes };
  }

  private choose(test: Label, whenTrue: Label, whenFalse: Label): Label {
    if (test === ALWAYS || whenTrue === whenFalse) return whenTrue;
    if (test === NEVER) return whenFalse;
    if (whenTrue === ALWAYS && whenFalse === NEVER) return test;
    const key = `${test},${whenTrue},${whenFalse}`;
    let result = this.results.get(key);
    if (result === undefined) {
      this.budget.spend(RESULT_STEPS);
      const [proposition, low, high] = this.split(test, whenTrue, whenFalse);
      result = this.node(proposition, this.choose(low[0], low[1], low[2]), this.choose(high[0], high[1], high[2]));
      this.results.set(key, result);
    }
    return result;
  }

  /** The first proposition of some labels, and what they become when it is false and when it is true. */
  private split(...labels: Label[]): [number, Label[], Label[]] {
    const first = Math.min(...labels.map((label) => this.nodes[label].proposition));
    const cofactors = (side: "low" | "high"): Label[] =>
      labels.map((label) => (this.nodes[label].proposition === first ? this.nodes[label][side] : label));
    return [first, cofactors("low"), cofactors("high")];
  }

  private node(proposition: number, low: Label, high: Label): Label {
    if (low === high) return low;
    const key = `${proposition},${low},${high}`;
    if (!this.unique.has(key)) this.unique.set(key, this.nodes.push({ proposition, low, high }) - 1);
    return this.unique.get(key)!;
  }
}
