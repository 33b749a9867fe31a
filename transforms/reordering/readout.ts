// The condition and the final states of a reordered test, in terms of its model.

import { balancedAll, type Column, type Comparison, conditionsOf, type Readout } from "../../src/litmus/outcomes.js";
import type { Fault, Memory } from "../../src/litmus/paths/memory.js";
import type { Program } from "../../src/litmus/paths/program.js";
import type { Result, Results } from "../../src/litmus/paths/results.js";
import { combine, constant, rowOf, type Term } from "../../src/litmus/paths/terms.js";
import { fits, isAddress, isGuess, truth, type Value } from "../../src/litmus/paths/values.js";
import { locationsIn, printLocation } from "../../src/litmus/propositions.js";
import { type Constant, isConstant, type Location, refuse } from "../../src/litmus/test.js";
import { FALSE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Slots, State } from "../../src/model/slots.js";
import { phraseAt } from "../../src/model/source.js";
import type { Shared } from "./thread.js";

export function refuseFault({ code, cause, position }: Fault): never {
  refuse(code, `in some run, ${phraseAt(position)} ${cause}`, position);
}

export interface CheckedReadout extends Readout {
  /** Refuses the test if its filter depends on a guess in one of these final states. A column does that by itself. */
  checkFilter(slots: Slots, finals: readonly State[]): void;
}

export function readoutOf({ test, memory }: Program, results: Results, shared: Shared): CheckedReadout {
  const column = (location: Location, slots: Slots): Column =>
    columnOf(location, results.at(location), slots, memory, shared);
  return {
    ...conditionsOf(test, (comparison) => equality(comparison, results, memory, shared)),
    column,
    checkFilter(slots, finals) {
      for (const location of locationsIn(test.filter)) finals.forEach(column(location, slots).text);
    },
  };
}

/** The number that is meant, which may be negative. Addresses come after all numbers. */
function meaning(value: Value, { bits, unsigned }: Result): bigint {
  return unsigned || isAddress(value) ? value : BigInt.asIntN(bits, value);
}

function equality(comparison: Comparison, results: Results, memory: Memory, { numbering, variableOf }: Shared): Expr {
  const { name, position } = comparison.left;
  const left = results.at(comparison.left);
  const holds = (a: Term, b: Term, equal: (x: Value, y: Value) => boolean): Expr =>
    numbering.condition(
      combine([a, b], (x, y) => truth(equal(x, y))),
      variableOf,
    );
  const is = (term: Term, value: Constant): Expr => {
    if (value.kind === "number" && !fits(value.value, left.bits)) return FALSE;
    return holds(term, constant(memory.valueOf(value, value.kind === "address" ? 64 : left.bits)), (x, y) => x === y);
  };
  const right = comparison.kind === "elements" ? undefined : comparison.right;
  const other = right && !isConstant(right) ? results.at(right) : undefined;
  const values = comparison.kind === "elements" ? comparison.values : [right as Constant];
  if (left.whole !== (other?.whole ?? !right) || left.terms.length !== (other?.terms ?? values).length) {
    const cause = left.whole
      ? `has ${left.terms.length} elements, to be compared as in ${name}={0,1}`
      : "is not an array";
    refuse("bad-array", `${name} ${cause}`, position);
  }
  return balancedAll(
    left.terms.map((term, i) =>
      other ? holds(term, other.terms[i], (x, y) => meaning(x, left) === meaning(y, other)) : is(term, values[i]),
    ),
  );
}

function columnOf(
  location: Location,
  result: Result,
  slots: Slots,
  memory: Memory,
  { numbering, variableOf }: Shared,
): Column {
  const { terms, whole, bits, unsigned } = result;
  const slotOf = new Map(
    terms.flatMap(({ inputs }) => inputs.map((input) => [input, slots.variable(variableOf(input)).slot])),
  );
  const valueIn = (term: Term, state: State): Value => {
    const value = rowOf(term, (input) => input.values.indexOf(numbering.valueOf(state[slotOf.get(input)!])));
    return isGuess(value) ? refuseFault(memory.faultOf(value)) : value;
  };
  const label = printLocation(location);
  return {
    text(state) {
      const values = terms.map((term) => memory.print(valueIn(term, state), bits, unsigned)).join();
      return whole ? `${location.name}={${values}}` : `${label}=${values}`;
    },
    compare(a, b) {
      for (const term of terms) {
        const [x, y] = [valueIn(term, a), valueIn(term, b)];
        if (x !== y) return meaning(x, result) < meaning(y, result) ? -1 : 1;
      }
      return 0;
    },
  };
}
