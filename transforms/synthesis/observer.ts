import { components } from "../../src/analysis/components.js";
import { keepFor, type Obligation } from "../../src/analysis/obligation.js";
import { withAutomaton, withMonitor } from "../../src/ltl/attach.js";
import { TRUE } from "../../src/model/build.js";
import type { Model, Process, Transition } from "../../src/model/model.js";
import type { State } from "../../src/model/slots.js";
import { Fault, Interpreter } from "../../src/semantics/interpreter.js";

/** All that the automaton can tell of a state. */
interface Letter {
  readonly edges: readonly Transition[];
  readonly sets: readonly boolean[];
}

/** Reads runs as words, with a character for each state, and judges them with the automaton of a temporal property. */
export class Observer {
  private readonly property: Process;
  private readonly interpreter: Interpreter;
  private readonly characters = new Map<string, string>();
  private readonly letters: Letter[] = [];

  private constructor(
    private readonly model: Model,
    private readonly stutterInvariant: boolean,
  ) {
    this.property = model.property!;
    this.interpreter = new Interpreter(model);
  }

  /** Nothing unless the obligation is temporal. */
  static of(obligation: Obligation): Observer | undefined {
    const { model, formula, liveness } = obligation;
    const { temporal } = keepFor(obligation);
    const product = formula ? (liveness ? withAutomaton : withMonitor)(model, formula) : model;
    return temporal && new Observer(product, temporal.stutterInvariant);
  }

  /** Whether the automaton does nothing but test the system's states. Otherwise words say too little. */
  get passive(): boolean {
    return this.property.transitions.every(({ effect, sync }) => effect.length === 0 && !sync);
  }

  letter(memory: State): string {
    const state = [...memory, ...this.interpreter.initial.slice(memory.length)];
    const guards = this.property.transitions.map(({ guard }) => guard ?? TRUE);
    const values = [...guards, ...this.model.acceptance.map(({ states }) => states)]
      .map((condition) => this.interpreter.evaluate(condition, state))
      .map((value) => value !== 0 && !(value instanceof Fault));
    const key = values.join();
    if (!this.characters.has(key)) {
      this.characters.set(key, String.fromCharCode(this.letters.length));
      const edges = this.property.transitions.filter((_, i) => values[i]);
      this.letters.push({ edges, sets: values.slice(guards.length) });
    }
    return this.characters.get(key)!;
  }

  /** Leaves out repeats that the property cannot notice, so that more runs have the same word. */
  extend(word: string, more: string): string {
    if (!this.stutterInvariant) return word + more;
    for (const letter of more.split("")) if (!word.endsWith(letter)) word += letter;
    return word;
  }

  /** Whether the word leads a monitor to a state that asserts falsehood. */
  isBadPrefix(word: string): boolean {
    const { initial, assertions } = this.property;
    const bad = assertions.filter(({ condition }) => condition.kind === "literal" && condition.value === 0);
    let states = new Set([initial]);
    // A monitor may need to see the last state for longer, and a repeat changes nothing.
    for (const letter of (this.stutterInvariant ? word + word.slice(-1).repeat(2) : word).split("")) {
      const { edges } = this.letters[letter.charCodeAt(0)];
      states = new Set(edges.filter(({ from }) => states.has(from)).map(({ to }) => to));
      if (bad.some(({ state }) => states.has(state))) return true;
    }
    return false;
  }

  /** Whether the automaton accepts the prefix followed by the cycle for ever. */
  accepts(prefix: string, cycle: string): boolean {
    const { states, initial, accepting } = this.property;
    const word = prefix + cycle;
    // A node is a position in the word, with a state of the automaton.
    const arcs = (node: number): { edge: Transition; sets: readonly boolean[]; to: number }[] => {
      const position = Math.floor(node / states.length);
      const next = position + 1 < word.length ? position + 1 : prefix.length;
      const { edges, sets } = this.letters[word.charCodeAt(position)];
      return edges
        .filter(({ from }) => from === states[node % states.length])
        .map((edge) => ({ edge, sets, to: next * states.length + states.indexOf(edge.to) }));
    };
    return components([states.indexOf(initial)], (node) => arcs(node).map(({ to }) => to)).some((component) => {
      const members = new Set(component);
      const inner = component.flatMap(arcs).filter(({ to }) => members.has(to));
      return (
        inner.some(({ edge }) => accepting.includes(edge.from)) &&
        this.model.acceptance.every((_, set) => inner.some(({ edge, sets }) => sets[set] || edge.marks?.includes(set)))
      );
    });
  }
}
