// What a printed DVE model does not tell DiVinE and LTSmin, and where they will misread it.
import { groupBy } from "../analysis/groups.js";
import { atom, type Formula, prefix } from "../ltl/formula.js";
import { printFormula } from "../ltl/print.js";
import { TYPE_RANGE } from "../model/arithmetic.js";
import { binary, inState } from "../model/build.js";
import { type Diagnostic, warning } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model, Transition, Type } from "../model/model.js";
import { firstMentioned, indexReadsEarlier, receivedBy } from "../model/transfer.js";
import { allProcesses } from "../model/traverse.js";
import type { Query } from "../semantics/trace.js";
import { lower } from "../syntax/lower.js";
import { nodesOf, transitionsOf } from "../syntax/lower/map-model.js";
import { isFatal } from "../syntax/lower/operators.js";
import { Values } from "../syntax/lower/values.js";
import { printExpression } from "../syntax/print.js";

/** DiVinE keeps a state's size in 14 bits, and its algorithms need some of that room. */
const MOST_STATE_BYTES = 16_300;
const BYTES: Readonly<Record<Type, number>> = { byte: 1, int: 2 };

/** The formulas are those that the model carries, or that go with it in a file of their own. */
export function dveWarnings(model: Model, query: Query, formulas: readonly Formula[]): Diagnostic[] {
  const plain = lower(model);
  const temporal = model.property !== undefined || formulas.length > 0;
  return [
    ...droppedConditions(model, query.invariants, formulas),
    ...(temporal ? inProduct(model, query.deadlock) : []),
    ...inRendezvous(model),
    ...inOperators(plain),
    ...inSize(plain),
  ];
}

function droppedConditions(model: Model, invariants: readonly Expr[], formulas: readonly Formula[]): Diagnostic[] {
  const show = (formula: Formula): string => printFormula(formula, (expr) => `(${printExpression(expr)})`);
  const carried = new Set(formulas.map(show));
  const dropped = (message: string, condition: Expr, position = condition.position): Diagnostic[] => {
    const always = show(prefix("G", atom(condition)));
    const hint = `for DiVinE, embed it with --ltl '${always}'`;
    return carried.has(always) ? [] : [warning("dropped-property", message, position, hint)];
  };
  return [
    ...invariants.flatMap((invariant) =>
      dropped("DVE has no invariants, so the output does not carry this one", invariant),
    ),
    ...model.processes.flatMap(({ name, assertions }) =>
      assertions.flatMap(({ state, condition, position }) =>
        dropped(
          "DiVinE and LTSmin do not check assertions",
          binary(inState(name, state), "imply", condition),
          position,
        ),
      ),
    ),
  ];
}

function inProduct({ property, processes }: Model, deadlock: boolean): Diagnostic[] {
  const found: Diagnostic[] = [];
  if (deadlock) {
    const message = "the output does not carry --deadlock: beside a property process, a deadlocked run stutters";
    const hint = "print the model without the formula too, and give that to `divine reachability`";
    found.push(warning("dropped-property", message, undefined, hint));
  }
  const committing = processes.find(({ committed }) => committed.length > 0);
  if (committing) {
    const message = "LTSmin may find a false cycle: `divine compile` lets a run stay in a committed state for ever";
    found.push(warning("ltsmin-differs", message, committing.position, "`divine verify` does not have this fault"));
  }
  const busy = property?.transitions.find(({ effect, sync }) => effect.length > 0 || sync);
  if (busy) {
    const message = "LTSmin will ignore the effects and receives of the property process: `divine compile` drops them";
    found.push(warning("ltsmin-differs", message, busy.position));
  }
  return found;
}

function inRendezvous(model: Model): Diagnostic[] {
  const values = new Values(model);
  const users = groupBy(transitionsOf(model), ({ sync }) => sync?.channel);
  return model.channels.flatMap(({ name, types, capacity }) => {
    if (capacity > 0) return [];
    const transitions = users.get(name) ?? [];
    const sent = (field: number): Expr[] =>
      transitions.flatMap(({ sync }) => (sync?.kind === "send" ? [sync.values[field]] : []));
    const feelsOrder = (receiver: Transition): boolean =>
      receivedBy(receiver).some(
        (_, field, received) =>
          field > 0 && (indexReadsEarlier(received, field) || firstMentioned(received.slice(0, field), sent(field))),
      );
    const receives =
      (type: string, field: number) =>
      (receiver: Transition): boolean =>
        receivedBy(receiver).some((target, i) => i === field && values.typeOf(target) === type);
    const narrows = (receiver: Transition): boolean =>
      receivedBy(receiver).some(
        (target, field) =>
          values.typeOf(target) === "byte" &&
          types?.[field] !== "byte" &&
          transitions.some(receives("int", field)) &&
          sent(field).some((value) => !values.within(value, TYPE_RANGE.byte)),
      );

    const found: Diagnostic[] = [];
    const ordered = transitions.find(feelsOrder);
    if (ordered) {
      const message = `LTSmin may pass other values over ${name}: a later part of the message reads what an earlier one stores`;
      found.push(warning("ltsmin-differs", message, ordered.sync!.position));
    }
    const narrowing = model.overflow === "wrap" && transitions.find(narrows);
    if (narrowing) {
      const message = `DiVinE's interpreter will not wrap what a byte receives over ${name}, since an int receives it too`;
      found.push(warning("divine-differs", message, narrowing.sync!.position));
    }
    return found;
  });
}

function inOperators(model: Model): Diagnostic[] {
  const values = new Values(model);
  const fatal = allProcesses(model)
    .flatMap(nodesOf)
    .find((node) => isFatal(node, values));
  if (!fatal) return [];
  const message = `DiVinE's interpreter may abort on '${fatal.operator}', which is nested too deeply here to be written otherwise`;
  return [warning("divine-differs", message, fatal.position, "compute the expression in several assignments")];
}

function inSize(model: Model): Diagnostic[] {
  const processes = allProcesses(model);
  const variables = [model, ...processes].flatMap(({ variables }) => variables).filter(({ constant }) => !constant);
  const bytes = [
    ...variables.map(({ type, initial }) => BYTES[type] * initial.length),
    ...model.channels.flatMap(({ types = [], capacity }) => types.map((type) => BYTES[type] * capacity)),
    BYTES.int * (processes.length + model.channels.filter(({ capacity }) => capacity > 0).length),
  ].reduce((sum, size) => sum + size);
  if (bytes <= MOST_STATE_BYTES) return [];
  const message = `a state takes ${bytes} bytes, and from 16 kB on, DiVinE's interpreter loses states or aborts`;
  return [warning("divine-differs", message)];
}
