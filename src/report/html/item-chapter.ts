import type { Chapter, Mark, Timeline } from "./content.js";

/** What happens when one item is taken out of the placement that `whole` shows. */
export function itemChapter(
  whole: Chapter,
  name: string,
  omitted: Mark | readonly Mark[] | undefined,
  needed: boolean | undefined,
  timeline: Timeline | undefined,
): Chapter {
  const untraced = needed === false ? "all properties still hold" : "a limit was reached before a violation was found";
  return {
    tone: "item",
    title: `Without ${name}, ${timeline?.message ?? untraced}`,
    remarks: timeline ? [] : [`There is no trace to show: ${untraced}.`],
    source: whole.source,
    marks: whole.marks.map((mark) => ([omitted].flat().includes(mark) ? { ...mark, omitted: true } : mark)),
    timeline,
  };
}
