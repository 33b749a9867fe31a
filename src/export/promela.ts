/**
 * Writes a model for Spin. Every part of the state is a global, and every step is one `d_step` of a single loop. So Spin
 * stores exactly the model's states, and its own reductions find nothing to act on. Nothing is `hidden`, which
 * would rule out Spin's multi-core and breadth-first searches.
 */
import { type Warn, warning } from "../model/diagnostic.js";
import { isBroken } from "../model/failure.js";
import type { Model } from "../model/model.js";
import { slotsOf } from "../model/slots.js";
import { conditionsOf, movesKey } from "../semantics/conditions.js";
import type { Move } from "../semantics/interpreter.js";
import type { Query } from "../semantics/trace.js";
import { Claim } from "./promela/claim.js";
import { channelLines, controlLines, type Declared, declaredVariables, variableLine } from "./promela/declarations.js";
import { Expressions } from "./promela/expressions.js";
import { comment, indent, options, step } from "./promela/layout.js";
import { Statements } from "./promela/statements.js";
import { loneSends, type SystemStep, systemSteps } from "./steps.js";

/** The verifier's default room for a state, in bytes, and a bound on what it needs besides the model's slots. */
const VECTOR = { standard: 1024, overhead: 64 };

const MOST_CHANNELS = 255;

/**
 * Invariants, assertions, run-time errors and, if asked for, deadlocks all become assertions that fail. In a text that
 * is `driven` by a program, each step prints its moves on replay, and a deadlock is an invalid end state.
 */
export function printPromela(model: Model, query: Query, warn?: Warn, driven = false): string {
  if (model.acceptance.length > 0) throw new Error("Acceptance sets must be lowered before printing.");
  const surplus = model.channels.filter(({ capacity }) => capacity > 0).at(MOST_CHANNELS);
  if (surplus)
    warn?.(warning("promela-limit", `Spin refuses more than ${MOST_CHANNELS} buffered channels`, surplus.position));
  const expressions = new Expressions(slotsOf(model));
  const { names } = expressions;
  const variables = declaredVariables(model, names);
  const statements = new Statements(model, expressions);
  const claim = model.property && new Claim(model, model.property, expressions, statements);
  const announce = (moves: readonly Move[]): string[] =>
    driven ? [`printf("step ${movesKey(model, moves)};\\n")`] : [];

  /** `channel` is given for a send that the property process receives. */
  function option({ moves, enabled }: SystemStep, channel?: string): string {
    const [move, partner] = moves;
    const body = [
      ...announce(moves),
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

  const unsafe = [...query.invariants, ...conditionsOf(model.processes, "assertions")].map((claim) =>
    isBroken(claim, expressions.slots),
  );
  const choices = [
    ...unsafe.map((broken) => step(expressions.print(broken), ["assert(false)"])),
    ...systemSteps(model).map((some) => option(some)),
    ...(claim?.channels() ?? []).flatMap((channel) => loneSends(model, channel).map((send) => option(send, channel))),
    ...(query.deadlock && !driven ? ["atomic { timeout -> assert(false) }"] : []),
    ...(claim ? [claim.stutter(announce([]))] : []),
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
    [
      "active proctype model() {",
      ...(driven && query.deadlock ? [] : ["end:"]),
      ...indent(["do", ...options([...choices, ...keepers]), "od"]),
      "}",
    ],
    never,
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

function instructions(model: Model, variables: readonly Declared[], temporaries: number): string {
  const constants = variables.flatMap(({ variable }) => (variable.constant ? variable.initial : []));
  const bytes = VECTOR.overhead + 4 * (slotsOf(model).all.length + constants.length + temporaries);
  const room = bytes > VECTOR.standard ? ` -DVECTORSZ=${bytes}` : "";
  const cycles = model.property?.accepting.length ? " -a" : "";
  return `To check: spin -a FILE && gcc -O2 -fwrapv${room} -o pan pan.c && ./pan -m10000000${cycles}`;
}
