import type { Source } from "../../model/source.js";
import type { LitmusResult, RefusedTest, TestResult } from "../../results/litmus.js";
import type { Story } from "../../results/story.js";
import { counted } from "../../results/wording.js";
import { actionText, comparisonRows, repairText, verdictText } from "../litmus-text.js";
import { type Chapter, type Timeline, TONES } from "./content.js";
import { documentOf } from "./document.js";
import { itemChapter } from "./item-chapter.js";
import { byStates, timelineOf } from "./timeline.js";

export interface Answered {
  readonly result: LitmusResult;
  /** Absent if the file could not be read. */
  readonly source?: Source;
}

/** A chapter for each test, followed by one for each item of its repair. `ending` says why the tests did not all run. */
export function litmusPage(tests: readonly Answered[], ending?: string): string {
  const sources: Source[] = [];
  const chapters = tests.flatMap(({ result, source }) => {
    const index = source && sources.push(source) - 1;
    return "error" in result ? [refusalChapter(result, index)] : testChapters(result, index);
  });
  if (ending) chapters.unshift({ tone: "open", title: ending, remarks: [], marks: [] });
  const subject = tests.length === 1 ? tests[0].result.file : counted(tests.length, "test");
  return documentOf({ command: "litmus", subject, sources, chapters });
}

function refusalChapter({ file, error }: RefusedTest, source?: number): Chapter {
  return { tone: "open", title: `${file}: refused`, remarks: [error], source, marks: [] };
}

function testChapters(result: TestResult, source?: number): Chapter[] {
  const { file, name, memory, condition, models = [result], placement = [], repair } = result;
  const answers = [result, ...models].filter((run) => run.verdict !== "inconclusive");
  const traced = answers.find(({ trace }) => trace);
  const [[heading, ...memories], ...rows] = comparisonRows(models);
  const test: Chapter = {
    tone: result.verdict === "inconclusive" ? "open" : result.ok === (result.kind === "Allowed") ? "bad" : "good",
    title: `${name} under ${memory}: ${verdictText(result)}; ${condition}`,
    remarks: traced && traced.memory !== memory ? [`This trace is under ${traced.memory}.`] : [],
    table: [[`${heading} (* satisfies)`, ...memories], ...rows],
    source,
    marks: [],
    timeline: traced && runOf(traced.trace!, file),
  };
  if (!repair) return [test];

  const [headline, ...lines] = repairText({ ...result, trace: undefined } as TestResult)
    .trimEnd()
    .split("\n");
  const sequel = {
    tone: TONES[repair.verdict],
    text: headline.slice(`${file}: `.length).replace(` under ${memory}`, ""),
  };
  const marks = placement.map((item) => ({ line: item.line, text: `${item.process}: ${actionText(item)}` }));
  const repaired: Chapter = {
    ...test,
    sequel,
    remarks: [...test.remarks, ...(lines.length > 0 ? ["The repair:", ...lines] : [])],
    // The run is one of the test as it was given.
    marks: marks.map((mark) => ({ ...mark, omitted: test.timeline !== undefined })),
  };
  const reasons = placement.map((item, i) => {
    const without = item.without && { ...item.without, message: `${name} has the outcome in question` };
    return itemChapter(
      { ...repaired, marks },
      `${actionText(item)} in ${item.process}`,
      marks[i],
      item.needed,
      without && runOf(without, file),
    );
  });
  return [repaired, ...reasons];
}

function runOf(story: Story, file: string): Timeline {
  return timelineOf(story, file, (action) => action.place?.text ?? byStates(action));
}
