import { rangesOf } from "../../analysis/ranges.js";
import { FALSE, inState } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import { isBroken } from "../../model/failure.js";
import type { Model } from "../../model/model.js";
import { guardPasses } from "../../model/readiness.js";
import { conflictingGlobal } from "../../model/rendezvous.js";
import { slotsOf } from "../../model/slots.js";
import { conjuncts } from "../../model/traverse.js";
import { type Move, movesOf } from "../../semantics/interpreter.js";
import { loneSends, type SystemStep, systemSteps } from "../steps.js";
import type { Functions, Routine } from "./functions.js";

/** An edge of the property process, or the system's part of a group. */
export interface Edge {
  readonly test: Routine;
  readonly fire: Routine;
  /** The number of the channel over which the property receives a send. */
  readonly channel: number | "NO_CHANNEL" | "WATCHER";
}

export interface Group extends Edge {
  readonly moves: readonly Move[];
  /** It is enabled exactly where all of these are true. */
  readonly guards: readonly Expr[];
}

/** Without a property process, there is one edge that does nothing. */
export function edgesOf(model: Model, functions: Functions): Edge[] {
  if (!model.property) return [{ test: functions.test([]), fire: functions.fire(), channel: "NO_CHANNEL" }];
  return movesOf(model.property).map((move) => {
    const { from, guard, sync } = move.transition;
    return {
      test: functions.test([inState(move.process.name, from), guardPasses(model, move.transition)], [guard]),
      fire: functions.fire((body) => body.advance(move)),
      channel: sync ? model.channels.findIndex(({ name }) => name === sync.channel) : "NO_CHANNEL",
    };
  });
}

/** A group for each step of the system. Each takes the edges of the property along, so their numbers do not multiply. */
export function groupsOf(model: Model, functions: Functions, watched: readonly Expr[]): Group[] {
  const group = ({ moves, enabled }: SystemStep, channel: Edge["channel"]): Group => ({
    test: functions.test(
      conjuncts(enabled),
      moves.map(({ transition }) => transition.guard),
    ),
    fire: functions.fire((body) => (channel === "NO_CHANNEL" ? body.step(moves) : moves.map((m) => body.advance(m)))),
    channel,
    moves,
    guards: conjuncts(enabled).flatMap((condition) => split(model, condition, moves)),
  });
  const steps = systemSteps(model).map((step) => group(step, "NO_CHANNEL"));
  const heard = new Set(model.property?.transitions.map(({ sync }) => sync?.channel));
  const sends = model.channels.flatMap(({ name }, i) =>
    heard.has(name) ? loneSends(model, name).map((send) => group(send, i)) : [],
  );
  const idle = (test: Routine): Group => ({
    test,
    fire: functions.fire(),
    channel: "NO_CHANNEL",
    moves: [],
    guards: [],
  });
  const stutter = model.property ? [idle(functions.none(steps.map(({ test }) => test)))] : [];
  const watchers = watched.map((claim) => group({ moves: [], enabled: isBroken(claim, slotsOf(model)) }, "WATCHER"));
  const groups = [...steps, ...sends, ...stutter, ...watchers];
  return groups.length > 0 ? groups : [group({ moves: [], enabled: FALSE }, "WATCHER")];
}

/** A guard that looks as if it could fail comes as one condition. If it cannot, its parts make finer guards. */
function split(model: Model, condition: Expr, moves: readonly Move[]): Expr[] {
  if (condition.kind !== "binary" || condition.operator !== "or") return [condition];
  const owner = moves.find(({ transition }) => transition.guard === condition.right);
  const behaviour = owner && rangesOf(model).behaviour(owner.process, owner.transition);
  return behaviour && !behaviour.guard.fails ? conjuncts(condition.right) : [condition];
}

/** The rows of a group in LTSmin's matrices. A slot that it may leave as it is counts as read, since that value lives on. */
export function rowsOf(model: Model, group: Group, edges: readonly Edge[]): [number[], number[], number[]] {
  const parts = [group, ...edges.filter(({ channel }) => channel === group.channel)];
  const mayWrite = new Set(parts.flatMap(({ fire }) => [...fire.mayWrite]));
  const mustWrite = model.property || mayFail(model, group.moves) ? new Set<number>() : group.fire.mustWrite;
  const reads = new Set([
    ...parts.flatMap(({ test, fire }) => [...test.reads, ...fire.reads]),
    ...[...mayWrite].filter((slot) => !mustWrite.has(slot)),
  ]);
  // The symbolic tool cannot do with an empty row.
  return [reads.size > 0 ? [...reads] : [0], [...mayWrite], [...mustWrite]];
}

function mayFail(model: Model, moves: readonly Move[]): boolean {
  const conflict = moves.length === 2 && conflictingGlobal(moves[0].transition, moves[1].transition) !== undefined;
  return conflict || moves.some(({ process, transition }) => rangesOf(model).canFail(process, transition));
}
