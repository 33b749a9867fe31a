import { pack, unpack } from "../../../../src/engines/explicit/compiler/layout.js";
import { runSession, type SearchReduction } from "../../../../src/engines/explicit/session.js";
import type { Step } from "../../../../src/semantics/interpreter.js";
import { ERROR, type StateGraph } from "../../../support/state-graph.js";

/** The part of a system's graph that the compiled code reaches under the reduction, and which states it expands fully. */
export async function reducedGraph(full: StateGraph, reduction: SearchReduction) {
  const { interpreter } = full;
  const numbers = new Map(full.states.map((state, number) => [state.join(), number]));
  const marksOf = ({ moves }: Step) =>
    moves.flatMap((m) => m.transition.marks ?? []).reduce((bits, set) => bits | (1 << set), 0);
  const { answer } = await runSession(interpreter.model, undefined, { reduction, threads: 1 }, async (session) => {
    const machine = session.openMachine();
    const { stride, markWords } = session.program;
    const reached = new Map([[0, 0]]);
    const [edges, isFull]: [StateGraph["edges"], boolean[]] = [[], []];
    for (const source of reached.keys()) {
      machine.words.set(pack(session.layout, full.states[source]), machine.sources);
      machine.expand(1);
      const rest = [...full.edges[source]];
      const kept = Array.from({ length: machine.end(0) }, (_, i) => {
        const target = numbers.get(unpack(session.layout, machine.words, machine.successors + i * stride).join());
        const place = rest.findIndex(
          ({ to, step }) => to === target && marksOf(step) === (markWords && machine.marks(i, 0)),
        );
        if (place < 0) throw new Error("A step was invented.");
        if (!reached.has(target!)) reached.set(target!, reached.size);
        return { step: rest.splice(place, 1)[0].step, to: reached.get(target!)! };
      });
      edges.push([...kept, ...rest.filter(({ to }) => to === ERROR && machine.failedSteps(0) > 0)]);
      isFull.push(edges.at(-1)!.length === full.edges[source].length);
    }
    return { interpreter, states: Array.from(reached.keys(), (number) => full.states[number]), edges, isFull };
  });
  return answer!;
}
