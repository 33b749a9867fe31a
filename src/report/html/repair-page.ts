import type { Model } from "../../model/model.js";
import { itemKey } from "../../model/placement.js";
import type { Source } from "../../model/source.js";
import { addedPlaces, type RepairItem, type RepairResult } from "../../results/repair.js";
import { clipped } from "../repair-listing.js";
import { alternatives, obstacleLines, placeName, repairStatement } from "../repair-text.js";
import { wholeLine } from "../verdict.js";
import { type Chapter, TONES } from "./content.js";
import { documentOf } from "./document.js";
import { itemChapter } from "./item-chapter.js";
import { marksOf } from "./marks.js";
import { timelineOf } from "./timeline.js";

/** The verdict, then a chapter for each item that the repair adds. */
export function repairPage(result: RepairResult, source: Source, model: Model): string {
  const { verdict, items, obstacle } = result;
  const statement = repairStatement(result);
  const overview: Chapter = {
    tone: TONES[verdict],
    title: wholeLine(statement),
    facts: statement.facts,
    remarks: [
      ...(obstacle ? obstacleLines(obstacle) : []),
      ...[result.caveat, result.advice, result.notes].flatMap((lines) => lines ?? []),
      ...alternatives(result),
    ],
    table: items.length > 0 ? [["item", "line", "transition"], ...items.map(rowOf)] : undefined,
    source: 0,
    marks: marksOf(model, result.placement),
    timeline: obstacle && timelineOf(obstacle.violation, source.name),
  };
  const reasons = addedPlaces(items).map((place) => {
    const [{ needed, without }] = place;
    const omitted = overview.marks.filter(({ text }) => place.some(({ item }) => text === itemKey(item)));
    return itemChapter(overview, placeName(place), omitted, needed, without && timelineOf(without, source.name));
  });
  return documentOf({ command: "repair", subject: source.name, sources: [source], chapters: [overview, ...reasons] });
}

function rowOf({ item, given, place, from, to }: RepairItem): string[] {
  return [itemKey(item) + (given ? " (given)" : ""), String(place?.line ?? ""), clipped(`${from} → ${to}`)];
}
