// The cheapest instructions that forbid the outcome of a test with store buffers, and the test with them in it.

import { outcomeSeen } from "../../litmus/outcomes.js";
import { parseLitmus } from "../../litmus/parse.js";
import { rewrite } from "../../litmus/rewrite.js";
import { DEFAULT_COSTS, editFor, type SiteEdit } from "../../litmus/x86/remedies.js";
import { isInert } from "../../litmus/x86/thread.js";
import { translate, type Translation, withInvariant } from "../../litmus/x86/translate.js";
import { itemKey, type Memory, type Placement, type PlacementItem } from "../../model/placement.js";
import { locate, phraseAt } from "../../model/source.js";
import type { LitmusItem, Repaired, Run } from "../../results/litmus.js";
import { repair } from "../repair.js";
import type { Settings } from "../settings.js";
import { runTest } from "./run.js";

const KINDS = { mfence: "fence", sfence: "sfence", lock: "atomic" } as const;

/** `run` has the final states of the test as it is, with the outcome among them. */
export async function repairTest(translation: Translation, run: Run, options: Settings): Promise<Repaired> {
  const { depth } = run;
  const { memory = "tso" } = options;
  const { source } = translation.test;
  const costs = { ...DEFAULT_COSTS, ...options.costs };
  const offers = offeredEdits(translation, memory, options);
  const choices = offers.map(({ site, remedy }) => ({ items: site[remedy], cost: costs[KINDS[remedy]] }));
  const { model, placement, invariant } = withInvariant(translation);
  const found = await repair(
    model,
    { invariants: [invariant] },
    { ...options, memory, from: depth, placement, choices },
  );
  const { verdict, cost, limit } = found;
  if (cost === undefined) {
    const obstacle = found.obstacle && (found.obstacle.reason === "sc" ? "sc" : "choices");
    return { placement: [], repair: { verdict, minimum: false, exact: found.exact, limit, obstacle } };
  }

  const edits = editsIn(found.placement, placement, offers);
  const text = rewrite(translation.test, edits);
  const again = translate(parseLitmus({ name: source.name, text }));
  const check = await runTest(again, { ...options, memory, depth: found.depth, trace: false });
  if (check.verdict !== "inconclusive" && outcomeSeen(again, check))
    throw new Error("A repaired test has its outcome.");
  // A prefix also joins the two steps of its instruction, for which the search gave it no credit.
  const underrated = offers.some((offer) => offer.underrated);
  const placements = found.placements?.map((one) => editsIn(one, placement, offers).map(itemOf));
  const explained = (item: LitmusItem & PlacementItem): LitmusItem => {
    const { needed, without } = found.items.find((one) => itemKey(one.item) === itemKey(item))!;
    return { ...item, needed, without };
  };
  return {
    placement: edits.map(itemOf).map(explained),
    repair: { verdict, minimum: found.minimum && !underrated, exact: found.exact, cost, limit, text, placements },
  };
}

/** A fence does nothing in a thread that has no buffered store, nor before its first instruction unless that loops. */
function offeredEdits(translation: Translation, memory: Memory, { using = "fence" }: Settings): SiteEdit[] {
  const { sites, placement, test } = translation;
  const placed = new Set(placement.map(itemKey));
  const fences: SiteEdit["remedy"][] = using === "atomic" ? [] : memory === "pso" ? ["sfence", "mfence"] : ["mfence"];
  const stores = sites.filter(({ lock, instruction }) => lock.length > 0 && !instruction.locked);
  return sites.flatMap((site) => {
    const { thread, instruction } = site;
    const loops = test.threads[thread].some(({ target = Infinity }, i) => target <= i);
    const follows = stores.some(
      (store) => store.thread === thread && (loops || store.instruction.row < instruction.row),
    );
    const unfenced = follows && !isInert(instruction) && !placed.has(itemKey(site.mfence[0]));
    const remedies: SiteEdit["remedy"][] = [
      ...(unfenced ? fences : []),
      ...(using !== "fence" && stores.includes(site) ? ["lock" as const] : []),
    ];
    return remedies.flatMap((remedy) => editFor(translation.test, site, remedy) ?? []);
  });
}

/** The edits that a placement adds. A locked write includes a fence, and a fence includes a store fence. */
function editsIn(placement: Placement, given: Placement, offers: readonly SiteEdit[]): SiteEdit[] {
  const [placed, old] = [placement, given].map((items) => new Set(items.map(itemKey)));
  const taken = offers.filter(({ site, remedy }) => {
    const keys = site[remedy].map(itemKey);
    return keys.every((key) => placed.has(key)) && keys.some((key) => !old.has(key));
  });
  return taken.filter(({ site }, i) => taken[i + 1]?.site !== site);
}

function itemOf({ site, remedy }: SiteEdit): LitmusItem & PlacementItem {
  const { position } = site.instruction;
  const item = site[remedy].find(({ kind }) => kind === KINDS[remedy])!;
  return { ...item, line: locate(position).line, instruction: phraseAt(position) };
}
