import type { Token } from "antlr4ng";
import type { MarkContext, ProcessContext, TransitionContext } from "../../generated/DveParser.js";
import type { Assertion, Assignment, Process, StateInvariant, Transition } from "../../model/model.js";
import { declareClocks, readGuard, readInvariant, readReset } from "./clocks.js";
import { declareVariables } from "./declarations.js";
import { readExpression, readTarget } from "./expressions.js";
import { declare, lookUp, type Scope } from "./scope.js";
import { type Arities, readSync } from "./syncs.js";

/** Reads a process whose states have been declared. */
export function readProcess(scope: Scope, context: ProcessContext, arities: Arities): Process {
  const clocks = declareClocks(scope, context);
  const variables = context.variables().flatMap((declaration) => declareVariables(scope, declaration));
  const marked = readMarks(scope, context);
  return {
    name: scope.process!.name,
    variables,
    states: context
      .states()
      .NAME()
      .map((name) => name.getText()),
    initial: marked("init")[0],
    accepting: marked("accept"),
    committed: marked("commit"),
    assertions: readAssertions(scope, context),
    bounds: [],
    ...(clocks.length > 0 && { clocks }),
    ...(context.invariants().length > 0 && { invariants: readInvariants(scope, context) }),
    transitions: readTransitions(scope, context.transitions()?.transition() ?? [], arities),
    position: scope.at(context.NAME().symbol),
  };
}

export function declareStates(scope: Scope, context: ProcessContext): void {
  for (const name of context.states().NAME()) declare(scope, name.symbol, { kind: "state" });
}

function readState(scope: Scope, token: Token): string {
  lookUp(scope, token, "state", [scope.process!.members], scope.process!.name);
  return token.text!;
}

/** The states that `init`, `accept` and `commit` name. */
function readMarks(scope: Scope, context: ProcessContext): (keyword: string) => string[] {
  const { problems, at, process } = scope;
  const marks = new Map<string, MarkContext>();
  for (const mark of context.mark()) {
    const keyword = mark.start!.text!;
    if (marks.has(keyword)) problems.error("syntax", `process ${process!.name} has a second '${keyword}'`, at(mark));
    else marks.set(keyword, mark);
  }
  if (!marks.has("init")) {
    const hint = `add: init ${context.states().NAME(0)!.getText()};`;
    problems.error("syntax", `process ${process!.name} has no initial state`, at(context.NAME().symbol), hint);
  }
  return (keyword) => [
    ...new Set(
      marks
        .get(keyword)
        ?.NAME()
        .map((name) => readState(scope, name.symbol)),
    ),
  ];
}

function readAssertions(scope: Scope, context: ProcessContext): Assertion[] {
  return (context.assertions()?.assertion() ?? []).map((assertion) => ({
    state: readState(scope, assertion.NAME().symbol),
    condition: readExpression(scope, assertion.expression()),
    position: scope.at(assertion),
  }));
}

function readInvariants(scope: Scope, context: ProcessContext): StateInvariant[] {
  const items = context.invariants().flatMap((list) => list.assertion());
  return items.flatMap((item) => {
    const state = readState(scope, item.NAME().symbol);
    return readInvariant(scope, item.expression()).map((bound) => ({ ...bound, state }));
  });
}

function readTransitions(scope: Scope, contexts: readonly TransitionContext[], arities: Arities): Transition[] {
  if (contexts.length > 0 && !contexts[0]._from_) {
    scope.problems.error("syntax", "the first transition needs a source state", scope.at(contexts[0].start!));
  }
  let from = "";
  return contexts.map((context, i) => {
    if (context._from_) from = readState(scope, context._from_);
    const [guard, sync] = [context.guard(), context.sync()];
    return {
      from,
      to: readState(scope, context._to!),
      ...(guard ? readGuard(scope, guard.expression()) : { guard: undefined }),
      sync: sync ? readSync(scope, sync, arities) : undefined,
      ...readEffect(scope, context),
      origin: { kind: "user", process: scope.process!.name, transition: i + 1 },
      position: scope.at(context),
    };
  });
}

function readEffect(scope: Scope, context: TransitionContext): Pick<Transition, "effect" | "resets"> {
  const resets: string[] = [];
  const effect = (context.effect()?.assignment() ?? []).flatMap((assignment): Assignment[] => {
    const clock = readReset(scope, assignment);
    if (clock) {
      resets.push(clock);
      return [];
    }
    const target = readTarget(scope, assignment.reference());
    const value = readExpression(scope, assignment.expression());
    return target ? [{ target, value, position: scope.at(assignment) }] : [];
  });
  return resets.length > 0 ? { effect, resets } : { effect };
}
