/** Finds the items of a placement that can do nothing, without a search. */
import { rangesOf } from "../../src/analysis/ranges.js";
import type { Model, Process } from "../../src/model/model.js";
import { itemKey, type Memory, type Placement, sitesOn } from "../../src/model/placement.js";
import { outgoing } from "../../src/model/traverse.js";
import { bufferedWrites, type Plan, planner } from "../store-buffers/plan.js";
import type { Menu, Selection } from "./choices.js";

/** What is left has the same verdicts. `unseen` are globals whose stores nobody but their writer can notice. */
export function withoutIdle(
  selection: Selection,
  { model, menu, memory, unseen }: { model: Model; menu: Menu; memory: Memory; unseen: ReadonlySet<string> },
): Selection {
  const placement = menu.placement(selection);
  const idle = new Set(model.processes.flatMap((p) => idleItems(model, p, placement, memory, unseen)).map(itemKey));
  const given = new Set(menu.given.map(itemKey));
  return selection.filter((choice) =>
    menu.choices[choice].items.map(itemKey).some((key) => !idle.has(key) && !given.has(key)),
  );
}

function idleItems(
  model: Model,
  process: Process,
  placement: Placement,
  memory: Memory,
  unseen: ReadonlySet<string>,
): Placement {
  const live = process.transitions.filter((transition) => rangesOf(model).behaviour(process, transition));
  const isShy = (item: Placement[number]): boolean => item.kind === "atomic" && unseen.has(item.variable);
  const delays = (plan: Plan): boolean => bufferedWrites(plan).some(({ target }) => !unseen.has(target.name));
  // An atomic write also orders the stores around it, under TSO and after a store fence.
  const orders = memory === "tso" || placement.some(({ kind }) => kind === "sfence");
  const bold = planner(model, { memory, depth: 1, placement: placement.filter((item) => !isShy(item)) });
  const dropsShy = !orders || !live.map(bold).some(delays);
  const plan = dropsShy ? bold : planner(model, { memory, depth: 1, placement });

  const edges = outgoing({ ...process, transitions: live });
  const pending = new Set(live.flatMap((transition) => (delays(plan(transition)) ? transition.to : [])));
  for (const state of pending) for (const next of edges.get(state)!) if (!plan(next).drains) pending.add(next.to);

  const alive = new Set(live);
  return process.transitions.flatMap((transition) =>
    sitesOn(model, transition, ["atomic", "fence", "sfence"]).filter((item) => {
      if (!alive.has(transition)) return true;
      if (item.kind === "atomic") return dropsShy && isShy(item);
      const implied = item.kind === "sfence" || plan(transition).writes.some(({ route }) => route === "atomic");
      return !pending.has(transition.from) || (memory === "tso" && implied);
    }),
  );
}
