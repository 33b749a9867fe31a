import { itemKey } from "../model/placement.js";
import type { Source } from "../model/source.js";
import { addedPlaces, type Obstacle, type RepairItem, type RepairResult } from "../results/repair.js";
import { counted, deadlineText, LIMIT_TEXT, unitsText, wayOn } from "../results/wording.js";
import { clipped, markedListing } from "./repair-listing.js";
import { storyText } from "./trace-text.js";
import { boundText, factsOf, linesText, proseText, searchText, type Statement, statementText } from "./verdict.js";

const NOUNS = { atomic: "atomic write", fence: "fence", sfence: "store fence" } as const;

export function repairText(result: RepairResult, source: Source): string {
  const { obstacle, items, cost, caveat, advice, notes = [] } = result;
  const remarks = [...[caveat, advice].flatMap((line) => line ?? []), ...wayOn(result), ...notes];
  const headline = statementText(repairStatement(result)) + proseText(remarks);
  if (obstacle) return [headline, proseText(obstacleLines(obstacle)), storyText(obstacle.violation)].join("\n");
  if (!cost) return headline;
  const parts = [itemTable(items), markedListing(source, items), alternatives(result)].map(linesText);
  return [headline, ...parts, ...addedPlaces(items).map(explanation)].filter(Boolean).join("\n");
}

export function repairStatement(result: RepairResult): Statement {
  const { verdict, memory, fairness, limit, iterations, states, engine, cost, items, properties } = result;
  const count = counted(addedPlaces(items).length, "item");
  return {
    head: `${verdict.replace("-", " ")} under ${memory}${limitation(result)}${deadlineText(result)}${unitsText(result)}`,
    subject: ["result", findingText(result)],
    briefly: cost ? [`${count}, ${qualityText(result)}`, count] : undefined,
    facts: [
      ...factsOf({ cause: limit && LIMIT_TEXT[limit], cost: costText(result) }),
      ...properties.map((name) => ["property", name] as const),
      ...factsOf({
        buffers: buffersText(result),
        fairness,
        search: searchText(engine, `${counted(iterations, "round")}, ${counted(states, "state")}`),
      }),
    ],
  };
}

function limitation({ exact, depth, cost, obstacle, caveat }: RepairResult): string {
  if (depth === undefined || obstacle?.reason === "sc") return "";
  if (caveat || (obstacle && !exact)) return ` at depth ${depth}`;
  return exact || cost === undefined ? "" : boundText(depth);
}

function buffersText({ exact, depth, cost, obstacle, caveat }: RepairResult): string | undefined {
  if (depth === undefined || obstacle?.reason === "sc") return undefined;
  if (cost === undefined || caveat) return `depth ${depth}`;
  return exact ? "any length" : `depth ${depth}; longer ones may need more`;
}

function findingText(result: RepairResult): string {
  const { obstacle, cost, items } = result;
  if (obstacle?.reason === "sc") return "the model is wrong even under sc";
  if (obstacle) return obstacle.reason === "fences" ? "fences alone cannot help" : "no placement on offer helps";
  if (cost === undefined) return "no placement has passed";
  const added = items.filter(({ given }) => !given);
  const given = added.length < items.length ? ` besides the ${counted(items.length - added.length, "item")} given` : "";
  if (cost === 0) return `nothing is needed${given}`;
  const places = addedPlaces(items);
  const counts = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const { length } = places.filter(([{ item }]) => item.kind === kind);
    return length > 0 ? counted(length, noun) : [];
  });
  const price = (added[0]?.group ? " in the code" : "") + (cost === places.length ? "" : ` at a cost of ${cost}`);
  return `${counts.join(" and ")}${price}${given}, ${qualityText(result)}`;
}

function qualityText({ minimum, cost, lowerBound }: RepairResult): string {
  if (minimum) return "a proved minimum";
  return lowerBound === cost ? "the minimum at that depth" : "perhaps not the minimum";
}

/** What is known of the least cost, where the verdict leaves it open. */
function costText({ obstacle, minimum, cost, lowerBound }: RepairResult): string | undefined {
  if (obstacle || minimum || cost === 0) return undefined;
  if (lowerBound) return `no repair costs less than ${lowerBound}`;
  return cost === undefined ? undefined : "perhaps nothing is needed";
}

export function obstacleLines({ reason, property, suggestions }: Obstacle): string[] {
  if (reason === "sc")
    return ["This run needs no store buffer, so correct the model first.", `It violates: ${property}`];
  if (reason === "choices") return [`No placement rules out every violation. This run violates: ${property}`];
  return [
    "A fence makes a process wait for its earlier stores. The transition's own writes still go to the buffer, so " +
      "others can act, and a property can look, between that step and their flush. Only an atomic write closes the gap.",
    "Try --using atomic or --using both.",
    ...(suggestions.length > 0 ? [`The writes that are late here: ${suggestions.map(itemKey).join(", ")}`] : []),
    `In spite of the fences, this run violates: ${property}`,
  ];
}

function itemTable(items: readonly RepairItem[]): string[] {
  const byPlace = items.toSorted((a, b) => (a.group ?? 0) - (b.group ?? 0));
  const rows = byPlace.map(({ item, place, from, to, given, group }) => [
    (group ? `${group}. ` : "") + itemKey(item) + (given ? " (given)" : ""),
    place ? `line ${place.line}` : "",
    clipped(place?.text ?? `${from} -> ${to}`),
  ]);
  const [first, second] = [0, 1].map((column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows.map(([what, where, text]) => `  ${what.padEnd(first)}  ${where.padEnd(second)}  ${text}`);
}

/** What all the cheapest placements share is said once. */
export function alternatives({ placements, limit }: RepairResult): string[] {
  if (!placements) return [];
  const lists = placements.map((placement) => placement.map(itemKey));
  if (lists.length === 1)
    return [limit ? "No other placement of this cost was found." : "No other placement is as cheap."];
  const shared = lists[0].filter((item) => lists.every((list) => list.includes(item)));
  const title = limit ? `${lists.length} placements of this cost so far` : `${lists.length} cheapest placements`;
  return [
    shared.length > 0 ? `${title}. Each has ${shared.join(", ")}, and:` : `${title}:`,
    ...lists.map((list, i) => `  ${i + 1}. ${list.filter((item) => !shared.includes(item)).join(", ")}`),
  ];
}

export function placeName(items: readonly RepairItem[]): string {
  return items.map(({ item }) => itemKey(item)).join(" and ");
}

function explanation(items: readonly RepairItem[]): string {
  const [{ needed, without }] = items;
  if (without) return `Without ${placeName(items)}, ${storyText(without)}`;
  return needed === false ? `Without ${placeName(items)}, all properties still hold.\n` : "";
}
