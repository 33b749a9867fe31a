import { type Footprint, footprintsOf } from "../../src/analysis/footprint.js";
import { groupBy } from "../../src/analysis/groups.js";
import { locationName } from "../../src/analysis/location.js";
import type { Cover } from "../../src/analysis/order/cycle-cover.js";
import { FALSE } from "../../src/model/build.js";
import type { Process, Transition, TransitionOrigin } from "../../src/model/model.js";
import { slotsOf } from "../../src/model/slots.js";
import type { Actor } from "./actors.js";
import type { Candidate } from "./ample.js";
import { Cluster, type Threat } from "./cluster.js";
import type { Explanation } from "./reduce.js";
import type { PartialOrder } from "./static.js";

export function stickyOrigins({ order }: Explanation): Set<TransitionOrigin> {
  return new Set(Array.from(order?.sticky.keys() ?? [], ({ transition }) => transition.origin));
}

/** The report of `--explain`, without a final newline. */
export function explanationText({ sliced, dead, stale, order }: Explanation): string {
  const list = (names: readonly string[]): string => names.join(", ") || "nothing";
  const sections = [
    ...(sliced ? [`slice: no longer computes ${list(sliced)}`] : []),
    ...(dead ? [`dead: resets ${list(dead)}`] : []),
    ...(stale?.length ? [`stale: resets ${list(stale)}`] : []),
    ...(order ? [transitionTable(order), effectTable(order)] : []),
  ];
  return sections.join("\n\n");
}

function transitionTable(order: PartialOrder): string {
  const { system, sticky } = order;
  const [elected, omitted] = [byStep(order.elected), byStep(order.omitted)];
  const actors = new Map(system.actors.flatMap((a) => [...a.outgoing.values()].flat().map((step) => [step, a])));
  const verdict = (footprint: Footprint | undefined): string[] => {
    if (!footprint?.possible) return ["unused", "it is never enabled"];
    if (order.delayed.has(actors.get(footprint)!)) {
      const early = elected.has(footprint) ? `, and ample ${occasion(elected.get(footprint)!, footprint.process)}` : "";
      return ["lazy", `it waits until a process could notice it${early}`];
    }
    if (sticky.has(footprint)) return ["sticky", sticky.get(footprint)!];
    if (elected.has(footprint)) return ["ample", occasion(elected.get(footprint)!, footprint.process)];
    if (omitted.has(footprint)) return ["ordinary", "the election has no room for it"];
    return ["ordinary", obstacle(order, actors.get(footprint)!, footprint)];
  };
  const rows = system.model.processes.flatMap((process) =>
    process.transitions.map((t) => [label(order, process, t), ...verdict(footprintsOf(system.model).get(t))]),
  );
  return table(`static: ${elected.size} ample and ${sticky.size} sticky of ${rows.length} transitions`, rows);
}

function byStep(candidates: readonly Candidate[]): Map<Footprint, { candidate: Candidate }[]> {
  const pairs = candidates.flatMap((candidate) => candidate.steps.map((step) => ({ step, candidate })));
  return groupBy(pairs, ({ step }) => step);
}

function occasion(entries: readonly { candidate: Candidate }[], process: Process): string {
  const candidates = entries.map(({ candidate }) => candidate);
  if (candidates.some(({ silent }) => silent)) return "when memory has that value already";
  const alone = candidates.find(({ seats }) => seats.length === 1);
  if (alone)
    return alone.chancy ? "once the others can do nothing that depends on it" : "no other process depends on it";
  const others = candidates.flatMap(({ seats }) => seats.filter(({ actor }) => actor.process !== process));
  return `together with ${[...new Set(others.map(({ actor }) => actor.name))].join(" or ")}, at their rendezvous`;
}

function obstacle({ system }: PartialOrder, actor: Actor, footprint: Footprint): string {
  if (actor.process.committed.includes(footprint.state)) return "its state is committed";
  const cluster = new Cluster(system, [actor]);
  const isReal = (threat: Threat): boolean => cluster.averted([threat]).includes(FALSE);
  const rival = [...cluster.dependents(footprint)].find(isReal);
  if (rival) return `it conflicts with ${rival.actor.name} on ${locationName(slotsOf(system.model), rival.location)}`;
  const partner = footprint.rendezvous && [...cluster.partners(footprint)].find((other) => other.actor !== actor);
  if (partner) return `it meets ${partner.actor.name} on ${footprint.transition.sync!.channel}`;
  return "it cannot be chosen apart from the rest of its state, or its guard may fail";
}

function effectTable(order: PartialOrder): string {
  if (!order.proviso) return "Cycles need no sticky transition, since only deadlocks are kept and nothing can fail.";
  const rows = order.system.footprints
    .filter((footprint) => order.effects.has(footprint))
    .map((footprint) => [
      label(order, footprint.process, footprint.transition),
      Array.from(order.effects.get(footprint)!, ([counter, effect]) => `${counter} ${effect}`).join(", ") || "none",
      coverText(order.covers.get(footprint)!),
    ]);
  return table("Cycle effects of what could be ample (+ raises, - lowers, * unknown), and what covers each:", rows);
}

function coverText(cover: Cover): string {
  if (cover.kind === "counter")
    return `no uncovered cycle ${cover.effect === "+" ? "lowers" : "raises"} ${cover.counter}`;
  if (cover.kind === "partner") return "no uncovered cycle answers its rendezvous";
  return cover.kind === "sticky" ? "made sticky" : "on no uncovered local cycle";
}

function label({ system }: PartialOrder, process: Process, { origin, from, to }: Transition): string {
  if (origin.kind === "flush") return `${process.name}: flush ${system.queues[origin.queue].name}`;
  return `${process.name}${origin.kind === "user" ? `:${origin.transition}` : ""} ${from} -> ${to}`;
}

function table(title: string, rows: readonly (readonly string[])[]): string {
  const widths = [0, 1].map((column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const lines = rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join("  ")}`);
  return [title, ...lines].join("\n");
}
