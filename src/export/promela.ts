/**
 * Writes a model for Spin. Every part of the state is a global, and every step is one `d_step` of a single loop. So Spin
 * stores exactly the model's states, and its own reductions find nothing to act on. Nothing is `hidden`, which
 * would rule out Spin's multi-core and breadth-first searches.
 */
import { all, inState } from "../model/build.js";
import { type Warn, warning } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { slotsOf } from "../model/slots.js";
import type { Query } from "../semantics/trace.js";
import { Claim, isBroken } from "./promela/claim.js";
import { channelLines, controlLines, type Declared, declaredVariables, variableLine } from "./promela/declarations.js";
import { Expressions } from "./promela/expressions.js";
import { comment, indent, options, step } from "./promela/layout.js";
import { Statements } from "./promela/statements.js";
import { loneSends, type SystemStep, systemSteps } from "./promela/steps.js";

/** The verifier's default room for a state, in bytes, and a bound on what it needs besides the model's slots. */
const VECTOR = { standard: 1024, overhead: 64 };

const MOST_CHANNELS = 255;

/** Invariants, assertions, run-time errors and, if asked for, deadlocks all become assertions that fail. */
export function printPromela(model: Model, query: Query, warn?: Warn): string {
  if (model.acceptance.length > 0) throw new Error("Acceptance sets must be lowered before printing.");
  const surplus = model.channels.filter(({ capacity }) => capacity > 0).at(MOST_CHANNELS);
  if (surplus)
    warn?.(warning("promela-limit", `Spin refuses more than ${MOST_CHANNELS} buffered channels`, surplus.position));
  const expressions = new Expressions(slotsOf(model));
  const { names } = expressions;
  const variables = declaredVariables(model, names);
  const statements = new Statements(model, expressions);
  const claim = model.property && new Claim(model, model.property, expressions, statements);

  /** `channel` is given for a send that the property process receives. */
  function option({ moves, enabled }: SystemStep, channel?: string): string {
    const [move, partner] = moves;
    const body = [
      ...expressions.checks(...moves.map(({ transition }) => transition.guard)),
      ...(partner
        ? statements.rendezvous(move, partner)
        : channel
          ? statements.advance(move)
          : statements.single(move)),
    ];
    const guard = expressions.print(enabled);
    return claim ? claim.systemStep(guard, body, channel) : step(guard, body);
  }

  const unsafe = violations(model, query, expressions);
  const choices = [
    ...unsafe.map((broken) => step(expressions.print(broken), ["assert(false)"])),
    ...systemSteps(model).map((some) => option(some)),
    ...(claim?.channels() ?? []).flatMap((channel) => loneSends(model, channel).map((send) => option(send, channel))),
    ...(query.deadlock ? ["atomic { timeout -> assert(false) }"] : []),
    ...(claim ? [claim.stutter()] : []),
  ];
  const claimDeclarations = claim?.declarations() ?? [];
  const never = claim?.lines(query.deadlock || unsafe.length > 0) ?? [];

  // Spin would leave a variable that nothing reads out of its states.
  const unread = [
    ...variables.filter(({ name }) => !expressions.read.has(name)).map((v) => v.name + (v.variable.array ? "[0]" : "")),
    ...model.processes.map(({ name }) => names.control(name)).filter((name) => !expressions.read.has(name)),
  ];
  const keepers = unread.map((name) => `false && ${name} ${comment("keeps it in the state")}`);
  const sections = [
    [...model.notes, instructions(model, variables, statements.temporaries.size)].map(comment),
    variables.map(variableLine),
    model.channels.flatMap((channel) => channelLines(channel, names)),
    ...model.processes.map((process) => controlLines(process, names)),
    Array.from(statements.temporaries, (name) => `int ${name};`),
    claimDeclarations,
    ["active proctype model() {", "end:", ...indent(["do", ...options([...choices, ...keepers]), "od"]), "}"],
    never,
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

/** A condition for each way in which a state can break an invariant or an assertion of the system. */
function violations({ processes }: Model, { invariants }: Query, expressions: Expressions): Expr[] {
  return [
    ...invariants.map((invariant) => isBroken(invariant, expressions)),
    ...processes.flatMap(({ name, assertions }) =>
      assertions.map(({ state, condition }) => all([inState(name, state), isBroken(condition, expressions)])),
    ),
  ];
}

function instructions(model: Model, variables: readonly Declared[], temporaries: number): string {
  const constants = variables.flatMap(({ variable }) => (variable.constant ? variable.initial : []));
  const bytes = VECTOR.overhead + 4 * (slotsOf(model).all.length + constants.length + temporaries);
  const room = bytes > VECTOR.standard ? ` -DVECTORSZ=${bytes}` : "";
  const cycles = model.property?.accepting.length ? " -a" : "";
  return `To check: spin -a FILE && gcc -O2 -fwrapv${room} -o pan pan.c && ./pan -m10000000${cycles}`;
}
