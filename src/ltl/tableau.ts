import { type Automaton, type Edge, isSubset, joinEdges, subsumeEdges, unfold } from "./automaton.js";
import type { Budget } from "./budget.js";
import { ALWAYS, type Labels } from "./labels.js";
import type { Term, Terms } from "./terms.js";

/** The ways to satisfy a term. Each leads to the set of terms, one bit each, that the rest of the run must satisfy. */
type Expansion = readonly Edge<bigint>[];

const ANYTHING: Expansion = [{ label: ALWAYS, to: 0n, pending: 0n }];
/** What a new edge costs, against a comparison of two. */
const EDGE_STEPS = 20;

/** Couvreur's tableau. A state is a set of terms, and `a U b` makes a promise whenever it puts `b` off. */
export function tableau(root: Term, terms: Terms, labels: Labels, budget: Budget): Automaton {
  const expand = memoise((term: Term): Expansion => {
    const [a, b] = term.operands;
    const later = (next: Term, pending = 0n): Expansion => [{ label: ALWAYS, to: closure(next), pending }];
    switch (term.kind) {
      case "label":
        return tidy([{ label: term.label, to: 0n, pending: 0n }]);
      case "and":
        return term.operands.map(expand).reduce(product);
      case "or":
        return tidy(term.operands.flatMap(expand));
      case "X":
        return later(a);
      case "U":
        return tidy([...expand(b), ...product(expand(a), later(term, bit(term)))]);
      case "R":
        return product(expand(b), tidy([...expand(a), ...later(term)]));
    }
  });

  /** A term with those that its expansion satisfies anyway. This makes `GF a` and `GF a and F a` one state. */
  const closure = memoise((term: Term): bigint => {
    if (term.kind === "and") return term.operands.reduce((set, operand) => set | closure(operand), 0n);
    if (term === terms.true) return 0n;
    return bit(term) | (term.kind === "R" ? closure(term.operands[1]) : 0n);
  });

  function product(left: Expansion, right: Expansion): Expansion {
    budget.spend(left.length * right.length * EDGE_STEPS);
    const edges = left.flatMap((a) =>
      right.map((b) => ({ label: labels.and(a.label, b.label), to: a.to | b.to, pending: a.pending | b.pending })),
    );
    return tidy(edges);
  }

  function tidy(edges: Expansion): Expansion {
    const joined = joinEdges(edges, labels);
    budget.spend(joined.length ** 2);
    return subsumeEdges(joined, labels, isSubset);
  }

  /** A term comes after its operands, so the last one in a set is in the closure of no other. */
  function expandState(state: bigint): Expansion {
    let expansion = ANYTHING;
    for (let rest = state; rest !== 0n;) {
      const last = terms.all[rest.toString(2).length - 1];
      expansion = product(expansion, expand(last));
      rest &= ~closure(last);
    }
    return expansion;
  }

  return unfold(closure(root), expandState);
}

function bit({ id }: Term): bigint {
  return 1n << BigInt(id);
}

function memoise<Result>(compute: (term: Term) => Result): (term: Term) => Result {
  const results = new Map<Term, Result>();
  return (term) => {
    if (!results.has(term)) results.set(term, compute(term));
    return results.get(term)!;
  };
}
