// From the first answer for one obligation to one for buffers of any length.

import { alarmOf } from "../../transforms/store-buffers/summary/alarm.js";
import type { Verification } from "../../transforms/verification.js";
import type { Obligation } from "../analysis/obligation.js";
import { Allowance, deepen, firstDepth, type Probe, type Question } from "./deepening.js";
import { unlessHidden } from "./hidden.js";
import type { Settled } from "./outcome.js";
import type { Settings } from "./settings.js";
import type { Verify } from "./strategy.js";

/** After a first search this small, a summary is likely to cost less than the reductions that would shrink it. */
const SMALL = { first: 10_000, summary: 50_000 };

export async function firstAnswer(obligation: Obligation, settings: Settings, verify: Verify): Promise<Verification> {
  const found = await verify(obligation, { ...settings, depth: firstDepth(settings) });
  return unlessHidden(found, (sc) => verify(obligation, { ...settings, ...sc }));
}

/** Where no depth was given, the first answer gives way only to an exact one. */
export async function settle(first: Verification, settings: Settings, verify: Verify): Promise<Settled> {
  const { obligation, states, buffered } = first;
  // A summary has more runs than the real queues, which can make a CTL formula true.
  if (typeof settings.depth === "number" || obligation.ctl || !restsOnBound(first)) return first;
  let [last, held] = [first, first.verdict === "holds" ? first : undefined];
  const question: Question = async (buffers) => {
    const light = buffers.summary && settings.reduce === "auto" && states < SMALL.first;
    const maxStates = Math.min(buffers.maxStates, SMALL.summary);
    const quick = light
      ? await verify(obligation, { ...settings, ...buffers, maxStates, reduce: ["private"] })
      : undefined;
    const found = quick && quick.limit !== "states" ? quick : await verify(obligation, { ...settings, ...buffers });
    if (!buffers.summary) [last, held] = [found, found.verdict === "holds" ? found : held];
    return probeOf(found);
  };
  const allowance = new Allowance(obligation.model, states, settings);
  const { proof, limit } = await deepen(question, { depth: buffered.options.depth, states }, allowance);
  const holdsToDepth = held?.buffered.options.depth;
  let final: Settled = last;
  if (proof) final = { ...(held ?? first), verdict: "holds", boundMet: false, doubt: undefined, proof };
  else if (limit === "depth") final = { ...last, holdsToDepth, tooShallow: true };
  else if (limit) final = { ...last, verdict: "inconclusive", limit, holdsToDepth };
  if (first.verdict === "violated" && !limit)
    final = await unlessHidden(final, (sc) => verify(obligation, { ...settings, ...sc }));
  const exact = !final.limit && !final.tooShallow && !final.doubt;
  return exact || settings.depth ? final : { ...first, holdsToDepth, unfinished: true };
}

export function probeOf(found: Verification): Probe {
  const { verdict, states, limit, boundMet, buffered, counterexamples } = found;
  if (verdict === "inconclusive") return { states, limit, settles: false };
  if (!buffered.options.summary) return { states, settles: !restsOnBound(found) };
  if (verdict === "holds") return { states, settles: !boundMet, alarm: { outOfSlots: boundMet } };
  return { states, settles: false, alarm: alarmOf(buffered, counterexamples[0].trace) };
}

function restsOnBound({ verdict, boundMet, doubt }: Verification): boolean {
  return verdict === "holds" ? boundMet : doubt === "replaced";
}
