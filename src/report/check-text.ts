import type { CheckResult, ExploreResult, PropertyResult } from "../results/check.js";
import { counted, deadlineText, grouped, LIMIT_TEXT, unitsText, unrollText, wayOn } from "../results/wording.js";
import { storyText } from "./trace-text.js";
import { boundText, factsOf, linesText, proseText, searchText, type Statement, statementText } from "./verdict.js";

const ZONE_DEADLOCKS = "Only a discrete state that no zone can leave counts as a deadlock, so there may be more.";

export function exploreText(result: ExploreResult): string {
  const { error, limit, engine, zones, discreteStates } = result;
  const figures = linesText([
    ...(limit ? [`inconclusive: ${LIMIT_TEXT[limit]}`, "The figures so far:"] : []),
    ...(["states", "transitions", "deadlocks"] as const).map(
      (n) => `${n}: ${result[`${n}Exact`] ?? (Number.isNaN(result[n]) ? "not counted" : result[n])}`,
    ),
    ...(engine ? [`engine: ${engine}`] : []),
  ]);
  const remarks = proseText([
    ...(zones
      ? [`The states are ${zones} zones, over ${counted(discreteStates!, "discrete state")}.`, ZONE_DEADLOCKS]
      : []),
    ...(error ? ["A run-time error is reachable. The error state counts as one state and one deadlock."] : []),
    ...wayOn(result),
  ]);
  return figures + remarks;
}

export function checkText(result: CheckResult): string {
  const { properties, memory, limit, notes = [] } = result;
  if (limit && properties.length === 0) return `inconclusive under ${memory}: ${LIMIT_TEXT[limit]} before any search\n`;
  const verdicts = properties.map((property) => statementText(propertyStatement(property, memory)));
  const traces = properties.flatMap(({ name, violation, caveat }) => {
    if (!violation) return [];
    const title = properties.length > 1 ? proseText([`Trace for ${name}`]) : "";
    return `\n${title}${storyText(violation)}${caveat ? `\n${proseText([caveat])}` : ""}`;
  });
  const advice = new Set(properties.flatMap(({ advice }) => advice ?? []));
  return [...verdicts, proseText([...advice, ...wayOn(result), ...notes]), ...traces].join("");
}

export function propertyStatement(property: PropertyResult, memory: CheckResult["memory"]): Statement {
  const { verdict, name, fairness, limit, engine, underSc } = property;
  const setting = underSc ? `sc, though ${memory} hides it` : memory;
  const time = deadlineText(property) + unitsText(property);
  return {
    head: `${verdict} under ${setting}${limitation(property)}${time}`,
    subject: ["property", name],
    facts: factsOf({
      cause: verdict === "inconclusive" && limit && LIMIT_TEXT[limit],
      buffers: buffersText(property),
      fairness,
      search: searchText(engine, effortText(property)),
    }),
  };
}

function limitation({ verdict, exact, depth, unroll }: PropertyResult): string {
  if (unroll !== undefined) return unrollText(unroll);
  if (depth === undefined || exact || verdict === "inconclusive") return "";
  return verdict === "holds" ? boundText(depth) : ` at depth ${depth}`;
}

function buffersText({ verdict, exact, depth, holdsToDepth }: PropertyResult): string | undefined {
  if (depth === undefined) return undefined;
  if (verdict === "holds" && exact) return "any length";
  const named = verdict === "holds" && holdsToDepth === depth;
  if (holdsToDepth && !named) return `depth ${depth}; it holds up to depth ${holdsToDepth}`;
  return verdict === "holds" ? `depth ${depth}; longer ones may allow more runs` : `depth ${depth}`;
}

function effortText({ verdict, states, statesExact, frames, zones, proof }: PropertyResult): string {
  const summary = proof ? `, and ${grouped(proof.states)} of a summary` : "";
  if (frames === undefined) return counted(statesExact ?? states, zones ? "zone" : "state") + summary;
  return `${verdict === "violated" ? "" : "no violation in "}${counted(frames, "frame")}${summary}`;
}
