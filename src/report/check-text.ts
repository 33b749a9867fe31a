import type { CheckResult, ExploreResult, PropertyResult } from "../results/check.js";
import { counted, deadlineText, grouped, LIMIT_TEXT, unrollText, wayOn } from "../results/wording.js";
import { storyText } from "./trace-text.js";

const ZONE_DEADLOCKS = "Only a discrete state that no zone can leave counts as a deadlock, so there may be more.";

export function exploreText(result: ExploreResult): string {
  const { error, limit, zones, discreteStates } = result;
  const lines = [
    ...(limit ? [`inconclusive: ${LIMIT_TEXT[limit]}. The figures so far:`] : []),
    ...(["states", "transitions", "deadlocks"] as const).map(
      (n) => `${n}: ${result[`${n}Exact`] ?? (Number.isNaN(result[n]) ? "not counted" : result[n])}`,
    ),
    ...(zones
      ? [`The states are ${zones} zones, over ${counted(discreteStates!, "discrete state")}.`, ZONE_DEADLOCKS]
      : []),
    ...(error ? ["A run-time error is reachable. The error state counts as one state and one deadlock."] : []),
    ...wayOn(result),
  ];
  return `${lines.join("\n")}\n`;
}

export function checkText(result: CheckResult): string {
  const { properties, memory, limit, notes = [] } = result;
  if (limit && properties.length === 0) return `inconclusive under ${memory}: ${LIMIT_TEXT[limit]} before any search\n`;
  const verdicts = properties.map((property) => `${verdictLine(property, memory)}\n`);
  const traces = properties.flatMap(({ name, violation, caveat }) => {
    if (!violation) return [];
    const title = properties.length > 1 ? `Trace for ${name}\n` : "";
    return `\n${title}${storyText(violation)}${caveat ? `\n${caveat}\n` : ""}`;
  });
  const advice = new Set(properties.flatMap(({ advice }) => advice ?? []));
  return [...verdicts, ...[...advice, ...wayOn(result), ...notes].map((line) => `${line}\n`), ...traces].join("");
}

/** The line itself names every limit of the verdict, so that nobody can quote the one without the other. */
export function verdictLine(property: PropertyResult, memory: CheckResult["memory"]): string {
  const { verdict, name, fairness, limit, holdsToDepth, wholeUnits, depth, proof } = property;
  const cause = limit && verdict === "inconclusive" ? `; ${LIMIT_TEXT[limit]}` : "";
  const named = verdict === "holds" && holdsToDepth === depth;
  const sofar = holdsToDepth && !named ? `; it holds up to depth ${holdsToDepth}` : "";
  const summary = proof ? `, and ${grouped(proof.states)} of a summary` : "";
  const assumed =
    deadlineText(property) + (wholeUnits ? ", in whole units of time" : "") + (fairness ? `, ${fairness}` : "");
  const setting = property.underSc ? `sc, though ${memory} hides it` : memory;
  return `${verdict} under ${setting}${boundText(property)}${assumed}: ${name} (${effortText(property)}${summary}${cause}${sofar})`;
}

function effortText({ verdict, states, statesExact, frames, zones }: PropertyResult): string {
  if (frames === undefined) return counted(statesExact ?? states, zones ? "zone" : "state");
  return `${verdict === "violated" ? "" : "no violation in "}${counted(frames, "frame")}`;
}

function boundText({ verdict, exact, depth, unroll }: PropertyResult): string {
  if (unroll !== undefined) return unrollText(unroll);
  if (depth === undefined) return "";
  if (verdict !== "holds") return ` at depth ${depth}`;
  return exact ? " for buffers of any length" : ` for buffers up to depth ${depth} only`;
}
