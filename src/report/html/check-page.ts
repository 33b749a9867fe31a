import type { Model } from "../../model/model.js";
import type { PlacementItem } from "../../model/placement.js";
import type { Source } from "../../model/source.js";
import type { CheckResult, PropertyResult } from "../../results/check.js";
import { propertyStatement } from "../check-text.js";
import { wholeLine } from "../verdict.js";
import { type Chapter, TONES } from "./content.js";
import { documentOf } from "./document.js";
import { marksOf } from "./marks.js";
import { timelineOf } from "./timeline.js";

/** A chapter for each property. */
export function checkPage(
  result: CheckResult,
  source: Source,
  model: Model,
  placement: readonly PlacementItem[],
): string {
  const marks = marksOf(model, placement);
  const chapters = result.properties.map((property): Chapter => {
    const { verdict, violation } = property;
    const statement = propertyStatement(property, result.memory);
    return {
      tone: TONES[verdict],
      title: wholeLine(statement),
      facts: statement.facts,
      remarks: [...remarksOn(property), ...(result.notes ?? [])],
      source: 0,
      marks,
      timeline: violation && timelineOf(violation, source.name),
    };
  });
  return documentOf({ command: "check", subject: source.name, sources: [source], chapters });
}

function remarksOn({ verdict, exact, depth, unroll, caveat }: PropertyResult): string[] {
  if (verdict === "violated") return caveat ? [caveat] : [];
  if (verdict === "inconclusive") return ["The search found no violation, but it does not rule one out."];
  if (exact) return ["No run violates this property, so there is no trace to show."];
  if (unroll !== undefined)
    return ["No run with loops unrolled so far violates this property. Try a greater --unroll."];
  return [
    `No run with buffers up to depth ${depth} violates this property.`,
    "Longer buffers may allow more runs. Try a greater --depth, or --depth auto.",
  ];
}
