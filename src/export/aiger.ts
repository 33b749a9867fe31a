// The binary AIGER format, in its first version, which every hardware checker reads: one output, and latches that start at 0.

import { type Bit, nodeOf } from "../circuit/aig.js";
import { buildCircuit, type Circuit, type CircuitOptions } from "../circuit/circuit.js";
import type { Model, Transition } from "../model/model.js";
import { freshNames } from "../model/names.js";
import type { Query } from "../semantics/trace.js";

/** The output can become 1 exactly if the model breaks the query or an assertion, fails, or has an accepting cycle. */
export function printAiger(model: Model, query: Query, options: CircuitOptions = {}): Uint8Array {
  return encode(buildCircuit(withWayOut(model), query, options), model.notes);
}

/** A property process may cut runs short, and hide their errors. This one can also give up, and then follows any run. */
function withWayOut(model: Model): Model {
  const { property } = model;
  if (!property) return model;
  const to = freshNames(model)("given_up");
  const edge = (from: string): Transition => ({ from, to, effect: [], origin: { kind: "generated" } });
  const transitions = [...property.transitions, edge(property.initial), edge(to)];
  return { ...model, property: { ...property, states: [...property.states, to], transitions } };
}

function encode({ netlist, bad }: Circuit, notes: readonly string[]): Uint8Array {
  // ABC's checkers refuse a circuit without a latch.
  if (netlist.latches.length === 0) netlist.latch("unused");
  const { aig, inputs, latches } = netlist;
  const uses = aig.uses([bad, ...latches.map(({ next }) => next)]);
  const gates = [...uses.keys()].filter((node) => uses[node] > 0 && aig.isGate(node));

  // The format numbers inputs, latches and gates in that order. A latch that starts at 1 is stored negated.
  const literals = new Int32Array(aig.size);
  const nodes = [...[...inputs, ...latches].map(({ bit }) => nodeOf(bit)), ...gates];
  nodes.forEach((node, i) => (literals[node] = 2 * (i + 1)));
  for (const { bit, initial } of latches) literals[nodeOf(bit)] ^= Number(initial);
  const literalOf = (bit: Bit): number => literals[nodeOf(bit)] ^ (bit & 1);

  const deltas: number[] = [];
  for (const gate of gates) {
    const [low, high] = [aig.left(gate), aig.right(gate)].map(literalOf).sort((a, b) => a - b);
    deltas.push(...sevenBitGroups(literals[gate] - high), ...sevenBitGroups(high - low));
  }
  return Buffer.concat([
    lines([
      `aig ${nodes.length} ${inputs.length} ${latches.length} 1 ${gates.length}`,
      ...latches.map(({ next, initial }) => literalOf(next) ^ Number(initial)),
      literalOf(bad),
    ]),
    Buffer.from(deltas),
    lines([
      ...inputs.map(({ name }, i) => `i${i} ${name}`),
      ...latches.map(({ name, initial }, i) => `l${i} ${initial ? "!" : ""}${name}`),
      "o0 bad",
      "c",
      "Written by fencepost.",
      ...notes,
    ]),
  ]);
}

function lines(texts: readonly (string | number)[]): Buffer {
  return Buffer.from(`${texts.join("\n")}\n`);
}

/** Lowest first. The top bit of a byte says that more follow. */
function sevenBitGroups(value: number): number[] {
  return value < 128 ? [value] : [128 | (value & 127), ...sevenBitGroups(value >>> 7)];
}
