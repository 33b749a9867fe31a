// herd7's report, the table of the memory models, and the summary of a repair.

import type { Answer, LitmusItem, NoAnswer, Run, TestResult } from "../results/litmus.js";
import { counted, LIMIT_TEXT, unrollText } from "../results/wording.js";
import { storyText } from "./trace-text.js";

/** Scripts read this, so what herd7 does not print comes after its last line. */
export function herdText(result: TestResult & Answer): string {
  const { name, kind, states, satisfying, ok, exact, condition, verdict, trace, hash } = result;
  const [satisfied, unsatisfied] = [satisfying.length, states.length - satisfying.length];
  const [positive, negative] = kind === "Forbidden" ? [unsatisfied, satisfied] : [satisfied, unsatisfied];
  const lines = [
    `Test ${name} ${kind}`,
    `States ${states.length}`,
    ...states,
    `${exact ? "" : "Loop "}${ok ? "Ok" : "No"}`,
    "Witnesses",
    `Positive: ${positive} Negative: ${negative}`,
    `Condition ${condition}`,
    `Observation ${name} ${verdict} ${satisfied} ${unsatisfied}`,
    ...(hash ? [`Hash=${hash}`] : []),
    ...(exact ? [] : [`Bound ${name} ${verdictText(result)}`]),
  ];
  return `${lines.join("\n")}\n\n${trace ? traceText(result) : ""}`;
}

function traceText({ memory, trace }: Answer): string {
  return `Trace under ${memory}: ${storyText(trace!, ({ place }) => place!.text)}\n`;
}

function boundText({ exact, depth, unroll }: Pick<Run, "exact" | "depth" | "unroll">): string {
  return exact ? "" : unroll !== undefined ? unrollText(unroll) : ` for buffers up to depth ${depth} only`;
}

export function verdictText(run: Run): string {
  return run.verdict === "inconclusive" ? `inconclusive (${LIMIT_TEXT[run.limit]})` : run.verdict + boundText(run);
}

export function inconclusiveText(result: TestResult & NoAnswer): string {
  return `${result.file}: ${verdictText(result)} under ${result.memory}, after ${counted(result.explored, "state")}\n`;
}

/** A row for each final state that some model allows. A star marks those that satisfy the proposition. */
export function comparisonRows(models: readonly Run[]): string[][] {
  const answers = models.filter((run) => run.verdict !== "inconclusive");
  const states = [...new Set(answers.toReversed().flatMap((run) => run.states))];
  const satisfying = new Set(answers.flatMap((run) => run.satisfying));
  const allowed = models.map((run) => (run.verdict === "inconclusive" ? undefined : new Set(run.states)));
  return [
    ["  final state", ...models.map(({ memory }) => memory)],
    ...states.map((state) => [
      `${satisfying.has(state) ? "*" : " "} ${state}`,
      ...allowed.map((set) => (set ? (set.has(state) ? "yes" : "-") : "?")),
    ]),
    ["  observation", ...models.map(verdictText)],
    ["  condition", ...models.map((run) => (run.verdict === "inconclusive" ? "?" : run.ok ? "Ok" : "No"))],
  ];
}

export function comparisonText({ name, kind, condition, models = [] }: TestResult): string {
  const rows = comparisonRows(models);
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const table = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
  const traced = models.filter((run) => run.verdict !== "inconclusive").find(({ trace }) => trace);
  return `Test ${name} ${kind}\nCondition ${condition}\n${table.join("\n")}\n\n${traced ? traceText(traced) : ""}`;
}

const OBSTACLES = {
  sc: "sc allows the outcome too",
  choices: "nothing that --using permits forbids the outcome",
};

export function repairText(result: TestResult): string {
  const { file, memory, depth, placement = [] } = result;
  const {
    verdict,
    exact,
    cost,
    minimum,
    obstacle,
    limit,
    unroll,
    ownCost,
    replaced = [],
    placements = [placement],
  } = result.repair!;
  const remarks = [
    ...(verdict === "repaired" ? [`cost ${cost}, ${minimum ? "the minimum" : "not proved the minimum"}`] : []),
    ...(ownCost === undefined
      ? []
      : [`its own barriers cost ${ownCost}${verdict === "already-correct" && minimum ? ", the minimum" : ""}`]),
    ...(obstacle ? [OBSTACLES[obstacle]] : []),
    ...(limit ? [LIMIT_TEXT[limit]] : []),
  ];
  const bound = verdict === "repaired" || verdict === "already-correct" ? boundText({ exact, depth, unroll }) : "";
  const headline = [`${file}: ${verdict.replace("-", " ")} under ${memory}${bound}`, ...remarks].join("; ");
  const lines = placements.flatMap((items, i) => [...(i > 0 ? ["or"] : []), ...items.map(itemLine)]);
  const dropped = replaced.map(
    ({ process, line, instruction }) => `  in place of ${process}, line ${line}: ${instruction}`,
  );
  const trace = result.verdict !== "inconclusive" && result.trace ? traceText(result) : "";
  return `${[headline, ...lines, ...dropped].join("\n")}\n${trace}`;
}

function itemLine(item: LitmusItem): string {
  return `  ${item.process}, line ${item.line}: ${actionText(item)}`;
}

const ACTIONS: Readonly<Record<string, string>> = {
  fence: "MFENCE before",
  sfence: "SFENCE before",
  atomic: "a locked write for",
};

export function actionText({ kind, action, instruction }: LitmusItem): string {
  return `${action ?? ACTIONS[kind]} ${instruction}`;
}
