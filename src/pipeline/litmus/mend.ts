// What `--repair` and `--weaken` make of a test that has been run.

import { costOf } from "../../litmus/architecture.js";
import { ARCHITECTURES } from "../../litmus/architectures.js";
import { outcomeSeen } from "../../litmus/outcomes.js";
import { parseLitmus } from "../../litmus/parse.js";
import { rewrite, styled, withoutEmptyRows } from "../../litmus/rewrite.js";
import type { LitmusTest } from "../../litmus/test.js";
import { locate, phraseAt, textAt } from "../../model/source.js";
import type { LitmusItem, RemedyName, Repaired } from "../../results/litmus.js";
import { type Ran, runUnder } from "./method.js";
import type { LitmusSettings } from "./search.js";

export async function mend({ run, form, repair }: Ran, own: readonly RemedyName[] = []): Promise<Repaired> {
  const { exact, unroll } = run;
  if (run.verdict === "inconclusive") {
    return { placement: [], repair: { verdict: "inconclusive", minimum: false, exact, limit: run.limit } };
  }
  if (outcomeSeen(form, run)) return repair(own);
  const { text } = form.test.source;
  return { placement: [], repair: { verdict: "already-correct", minimum: true, exact, unroll, cost: 0, text } };
}

/** Takes the test's own barriers out, and repairs what is left. They stay if nothing is cheaper. */
export async function weaken(ran: Ran, options: LitmusSettings): Promise<Repaired> {
  const { test } = ran.form;
  const architecture = ARCHITECTURES[test.architecture];
  const { using = architecture.using } = options;
  const edits = test.threads.flatMap((code, thread) =>
    code.flatMap((instruction) => {
      const { remedies, mnemonic } = instruction.stripped ?? {};
      if (!remedies || (mnemonic && using === "fence")) return [];
      const text = textAt(instruction.position);
      // Blanks keep every other instruction at its line and column.
      const instead = mnemonic ? text.replace(/^\S+/, styled(instruction, mnemonic)) : text.replace(/\S/g, " ");
      return [{ thread, instruction, instead, remedies }];
    }),
  );
  const own = edits.flatMap(({ remedies }) => remedies);
  const ownCost = own.reduce(
    (sum, name) =>
      sum +
      costOf(
        architecture.remedies.find((one) => one.name === name)!,
        options.costs,
      ),
    0,
  );
  if (ran.run.verdict === "inconclusive") return mend(ran);

  const bare = parseLitmus({ name: test.source.name, text: rewrite(test, edits) });
  const { placement, repair } = await mend(await runUnder(bare, { ...options, trace: false }), own);
  const { cost = Infinity, text, minimum } = repair;
  const placements = repair.placements?.map((items) => items.map((item) => asGiven(item, test)));
  if (repair.verdict !== "inconclusive" && cost >= ownCost && !outcomeSeen(ran.form, ran.run)) {
    const kept = { ...(await mend(ran)).repair, minimum, cost: ownCost, ownCost, replaced: [] };
    return { placement: [], repair: { ...kept, placements: cost === ownCost ? placements : undefined } };
  }
  if (text === undefined) return { placement, repair: { ...repair, ownCost } };
  const replaced = edits.map(({ thread, instruction: { position } }) => {
    return { process: `P${thread}`, line: locate(position).line, instruction: phraseAt(position) };
  });
  const tidy = withoutEmptyRows(parseLitmus({ name: test.source.name, text }));
  return {
    placement: placement.map((item) => asGiven(item, test)),
    repair: { ...repair, verdict: "repaired", ownCost, replaced, text: tidy, placements },
  };
}

/** Names the instruction as the user wrote it. */
function asGiven(item: LitmusItem, { threads }: LitmusTest): LitmusItem {
  const onLine = threads[Number(item.process.slice(1))].filter(({ position }) => locate(position).line === item.line);
  return onLine.length === 1 ? { ...item, instruction: phraseAt(onLine[0].position) } : item;
}
