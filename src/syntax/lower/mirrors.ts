// DVE cannot name a local of a process that is declared further down, nor a global that a local or a state hides.
// DiVinE also lets only one process read the locals of others, and its compiler fails on `P->a[i]`.
// Such a read goes to a mirror: a global with a fresh name, which every write of the original also updates.
import { assign, globalRef, literal } from "../../model/build.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import type { Assignment, Channel, Model, Process, Transition, Variable } from "../../model/model.js";
import { freshNames } from "../../model/names.js";
import { assignedGlobals } from "../../model/rendezvous.js";
import { slotsOf } from "../../model/slots.js";
import { allProcesses, mapTransitions, rewrite, subexpressions, targets } from "../../model/traverse.js";
import { mapEveryProcess, mapProcessExpressions, nodesOf, variableKey } from "./map-model.js";

/** By the key of the original. */
type Mirrors = ReadonlyMap<string, Variable>;

export function mirrorUnreachable(model: Model): Model {
  const fresh = freshNames(model);
  const order = new Map(allProcesses(model).map(({ name }, i) => [name, i]));
  const reader = foreignReader(model);
  const mirrors = new Map<string, Variable>();
  const mirrorOf = (original: VariableRef): Variable => {
    const { process, name } = original;
    const key = variableKey(original);
    if (!mirrors.has(key)) {
      const origin = { role: "mirror", process, variable: name } as const;
      const { variable } = slotsOf(model).variable(original);
      mirrors.set(key, { ...variable, name: fresh(`${process ?? "global"}_${name}`), origin, position: undefined });
    }
    return mirrors.get(key)!;
  };

  const redirected = mapEveryProcess(model, (process) => {
    const unreachable = unreachableFrom(process, order, process === reader);
    const written = process.transitions.flatMap(targets).find(unreachable);
    if (written) throw new Error(`${process.name} writes ${variableKey(written)}, which it cannot name.`);
    if (!nodesOf(process).some((node) => node.kind === "variable" && unreachable(node))) return process;
    const redirect = (node: Expr): Expr =>
      node.kind === "variable" && unreachable(node) ? globalRef(mirrorOf(node).name, node.index) : node;
    return mapProcessExpressions(process, (expr) => rewrite(expr, redirect));
  });
  if (mirrors.size === 0) return model;
  return { ...keepInStep(redirected, mirrors, fresh), variables: [...model.variables, ...mirrors.values()] };
}

/** The process that keeps its `P->v`. The last one can name the most, and is the property process if that has any. */
function foreignReader(model: Model): Process | undefined {
  return allProcesses(model).findLast((process) =>
    nodesOf(process).some((node) => node.kind === "variable" && (node.process ?? process.name) !== process.name),
  );
}

function unreachableFrom(
  user: Process,
  order: ReadonlyMap<string, number>,
  readsOthers: boolean,
): (variable: VariableRef) => boolean {
  const hiding = new Set([...user.states, ...user.variables.map(({ name }) => name)]);
  return ({ process, name, index }) => {
    if (process === undefined) return hiding.has(name);
    return (
      process !== user.name && (!readsOthers || index !== undefined || order.get(process)! > order.get(user.name)!)
    );
  };
}

/** A rendezvous channel of its own, for the senders that update the mirrors of these received globals. */
interface Detour {
  readonly original: string;
  readonly channel: Channel;
  readonly globals: readonly string[];
}

/**
 * A receiver updates the mirrors of its targets before its effect. If the sender's effect assigns one of those
 * globals, both would assign its mirror, which is an error. Such a pair meets on a detour, where the sender updates.
 */
function keepInStep(model: Model, mirrors: Mirrors, fresh: (name: string) => string): Model {
  const detours = new Map<string, Detour>();
  const detourOfSend = new Map<Transition, Detour>();
  const transitions = model.processes.flatMap((process) => process.transitions);
  const receivedGlobals = new Set(
    transitions.flatMap(({ sync }) =>
      sync?.kind === "receive" ? sync.targets.map((target) => `${sync.channel} ${variableKey(target)}`) : [],
    ),
  );
  for (const transition of transitions) {
    if (transition.sync?.kind !== "send") continue;
    const { channel } = slotsOf(model).channel(transition.sync.channel);
    const contested = (name: string): boolean => mirrors.has(name) && receivedGlobals.has(`${channel.name} ${name}`);
    const globals = [...new Set(assignedGlobals(transition).filter(contested))].sort();
    if (channel.capacity > 0 || globals.length === 0) continue;
    const key = [channel.name, ...globals].join("_ ");
    if (!detours.has(key))
      detours.set(key, { original: channel.name, channel: { ...channel, name: fresh(channel.name) }, globals });
    detourOfSend.set(transition, detours.get(key)!);
  }

  const update = (transition: Transition, received: readonly VariableRef[], detour?: Detour): Transition => ({
    ...transition,
    sync: detour ? { ...transition.sync!, channel: detour.channel.name } : transition.sync,
    effect: [
      ...received.flatMap((target) => refresh(target, mirrors)),
      ...transition.effect.flatMap((step) => writeBoth(step, mirrors)),
    ],
  });
  const variants = (transition: Transition): Transition[] => {
    const { sync } = transition;
    if (sync?.kind !== "receive") {
      const detour = detourOfSend.get(transition);
      return [update(transition, detour?.globals.map((name) => globalRef(name)) ?? [], detour)];
    }
    const leftBy = ({ globals }: Detour): VariableRef[] =>
      sync.targets.filter((target) => !globals.includes(variableKey(target)));
    const others = [...detours.values()].filter(({ original }) => original === sync.channel);
    return [update(transition, sync.targets), ...others.map((detour) => update(transition, leftBy(detour), detour))];
  };
  const updated = mapEveryProcess(model, (process) => mapTransitions(process, variants));
  return { ...updated, channels: [...model.channels, ...Array.from(detours.values(), ({ channel }) => channel)] };
}

/** Copies what may have been received. A computed index may have changed since, so then all elements are copied. */
function refresh(target: VariableRef, mirrors: Mirrors): Assignment[] {
  const mirror = mirrors.get(variableKey(target));
  if (!mirror) return [];
  const known = !mirror.array || target.index?.kind === "literal";
  const indices = known ? [target.index] : mirror.initial.map((_, element) => literal(element));
  return indices.map((index) => assign(globalRef(mirror.name, index), { ...target, index }));
}

function writeBoth(step: Assignment, mirrors: Mirrors): Assignment[] {
  const { target, value } = step;
  const key = variableKey(target);
  if (!mirrors.has(key)) return [step];
  const copy = globalRef(mirrors.get(key)!.name, target.index);
  // The mirror goes first where the write could move its own index.
  const indexMoves =
    target.index && subexpressions(target.index).some((node) => node.kind === "variable" && variableKey(node) === key);
  return indexMoves ? [assign(copy, value), { ...step, value: copy }] : [step, assign(copy, target)];
}
