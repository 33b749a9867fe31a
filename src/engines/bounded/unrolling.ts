// Copies a circuit into clauses, frame after frame. What the initial state decides is folded away, and so is all that
// cannot affect the output.

import { type Aig, type Bit, nodeOf, not } from "../../circuit/aig.js";
import type { Circuit } from "../../circuit/circuit.js";
import type { Latch } from "../../circuit/netlist.js";
import { type Assignment, Clauses, FALSE, type Literal, TRUE } from "./clauses.js";

/** Several nodes that need only one variable: a conjunction of any width, or a multiplexer. */
interface Gate {
  readonly node: number;
  readonly kind: "all" | "mux";
  readonly operands: readonly Bit[];
}

export class Unrolling {
  readonly clauses = new Clauses();
  private readonly gates: Gate[];
  private readonly inputs: Bit[];
  private readonly latches: Latch[];
  /** The latches' values after the last frame. */
  private state: Literal[];
  /** For each frame, the variables of `inputs`. */
  private readonly choices: Literal[][] = [];

  constructor(private readonly circuit: Circuit) {
    const { aig, inputs, latches } = circuit.netlist;
    const nextOf = new Map(latches.map(({ bit, next }) => [bit, next]));
    const uses = aig.uses([circuit.bad], (variable) => nextOf.get(variable) ?? variable);
    this.inputs = inputs.map(({ bit }) => bit).filter((bit) => uses[nodeOf(bit)] > 0);
    this.latches = latches.filter(({ bit }) => uses[nodeOf(bit)] > 0);
    this.gates = cover(aig, [circuit.bad, ...this.latches.map(({ next }) => next)], uses);
    this.state = this.latches.map(({ initial }) => (initial ? TRUE : FALSE));
  }

  get frames(): number {
    return this.choices.length;
  }

  /** Adds a frame, and returns its output. */
  extend(): Literal {
    const { clauses, circuit } = this;
    const literals = new Int32Array(circuit.netlist.aig.size).fill(FALSE);
    const literalOf = (bit: Bit): Literal => (bit & 1 ? -literals[nodeOf(bit)] : literals[nodeOf(bit)]);
    this.choices.push(this.inputs.map((bit) => (literals[nodeOf(bit)] = clauses.variable())));
    this.latches.forEach(({ bit }, i) => (literals[nodeOf(bit)] = this.state[i]));
    for (const { node, kind, operands } of this.gates) {
      const given = operands.map(literalOf);
      literals[node] = kind === "all" ? clauses.all(given) : clauses.mux(given[0], given[1], given[2]);
    }
    this.state = this.latches.map(({ next }) => literalOf(next));
    return literalOf(circuit.bad);
  }

  /** For each frame, the inputs that a solution sets high. */
  inputsIn(solution: Assignment): Bit[][] {
    return this.choices.map((variables) => this.inputs.filter((_, i) => solution[variables[i]] === 1));
  }
}

/** Operands first. A node that has one use melts into its user. */
function cover(aig: Aig, roots: readonly Bit[], uses: Int32Array): Gate[] {
  const needed = new Uint8Array(aig.size);
  const gates: Gate[] = [];
  for (const root of roots) needed[nodeOf(root)] = 1;
  for (let node = aig.size - 1; node > 0; node--) {
    if (!needed[node] || !aig.isGate(node)) continue;
    const gate = asMux(aig, node) ?? asConjunction(aig, node, uses);
    for (const operand of gate.operands) needed[nodeOf(operand)] = 1;
    gates.push(gate);
  }
  return gates.reverse();
}

/** `!(t & a) & !(!t & b)` is `t ? !a : !b`. */
function asMux(aig: Aig, node: number): Gate | undefined {
  const halves = [aig.left(node), aig.right(node)];
  if (!halves.every((half) => half & 1 && aig.isGate(nodeOf(half)))) return undefined;
  const [first, second] = halves.map((half) => [aig.left(nodeOf(half)), aig.right(nodeOf(half))]);
  const i = first.findIndex((bit) => second.includes(not(bit)));
  if (i < 0) return undefined;
  const j = second.indexOf(not(first[i]));
  return { node, kind: "mux", operands: [first[i], not(first[1 - i]), not(second[1 - j])] };
}

function asConjunction(aig: Aig, node: number, uses: Int32Array): Gate {
  const operands: Bit[] = [];
  const waiting = [aig.left(node), aig.right(node)];
  for (const bit of waiting) {
    const inner = nodeOf(bit);
    if (bit & 1 || uses[inner] > 1 || !aig.isGate(inner) || asMux(aig, inner)) operands.push(bit);
    else waiting.push(aig.left(inner), aig.right(inner));
  }
  return { node, kind: "all", operands };
}
