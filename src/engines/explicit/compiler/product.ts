// The code that pairs the system's successors of one state with the edges of the property process.

import { candidateStates } from "../../../analysis/recurrence.js";
import { any, inState, TRUE } from "../../../model/build.js";
import type { Process } from "../../../model/model.js";
import { type Move, movesOf } from "../../../semantics/interpreter.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import type { Context } from "./context.js";
import { decide, type Rule } from "./decide.js";
import { CURSOR, FIRST, SECOND, SOURCE } from "./module.js";
import { advance, mark } from "./moves.js";
import { Label } from "./protocol.js";
import type { SystemCompiler } from "./system.js";

/** Labels the source, and gives it the marks of the acceptance sets that it is in. Its successors inherit those. */
export function acceptanceLabels(context: Context, property: Process): Code {
  const within = (states: Iterable<string>): Code =>
    context.value(any([...states].map((state) => inState(property.name, state))), SOURCE);
  const marks = context.model.acceptance.map(({ states }, set) => ({
    conditions: [states],
    action: () => [mark(context, SOURCE.get, set), context.fields.failure.set(w.constant(0))],
  }));
  const candidate = [
    context.label(Label.CANDIDATE),
    w.when(within(property.accepting), context.label(Label.ACCEPTING)),
    decide(context, marks),
  ];
  return w.when(within(candidateStates(property)), candidate);
}

/** The system's successors lie from FIRST up to SECOND, and `failedSteps` counts its steps that failed. */
export function productSuccessors(context: Context, system: SystemCompiler, property: Process): Code {
  const { failedSteps, fields, module, stride } = context;
  const systemFailures = module.cell();
  const guardFailure: Cell = module.cell();
  const follow = (edge: Move): Code => [w.when(guardFailure.get, fields.fail()), advance(context, edge)];

  const withEverySuccessor = (edge: Move): Code => [
    failedSteps.set(w.add(failedSteps.get, systemFailures.get)),
    CURSOR.set(FIRST.get),
    w.when(
      w.ne(FIRST.get, SECOND.get),
      w.doWhile(
        [context.successor(CURSOR, follow(edge)), CURSOR.set(w.plus(CURSOR.get, 4 * stride))],
        w.ne(CURSOR.get, SECOND.get),
      ),
    ),
  ];
  const withEverySend = (edge: Move, channel: string): Code =>
    system.whenEnabled(system.senders(channel), (send) =>
      context.successor(SOURCE, [advance(context, send), follow(edge)]),
    );

  const rules = movesOf(property).map((edge): Rule => {
    const { from, guard, sync } = edge.transition;
    const action = (): Code => [
      guardFailure.set(fields.failure.get),
      fields.failure.set(w.constant(0)),
      sync ? withEverySend(edge, sync.channel) : withEverySuccessor(edge),
    ];
    return { conditions: [inState(property.name, from), guard ?? TRUE], action };
  });
  const stutter = [FIRST.set(SOURCE.get), SECOND.set(w.plus(SOURCE.get, 4 * stride))];
  return [
    systemFailures.set(failedSteps.get),
    failedSteps.set(w.constant(0)),
    w.when(w.and(context.labels.get, w.constant(Label.DEADLOCK)), stutter),
    decide(context, rules),
  ];
}
