import type { LitmusItem, Run } from "../litmus-result.js";
import type { Binding, Read, Store } from "../story.js";
import { LIMIT_TEXT } from "../wording.js";

export function bindingText({ kind, name, value }: Binding): string {
  return kind === "control" ? `${name}.${value}` : `${name} = ${value}`;
}

export function overlooked({ value, missed }: Read): Store[] {
  const newest = new Map(missed.map((store) => [store.process, store]));
  return [...newest.values()].filter((store) => store.value !== value);
}

export function fill(items: readonly string[], width: number, separator = ","): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? item + separator : item;
    if (i > 0 && lines.at(-1)!.length + text.length < width) lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  });
  return lines;
}

function boundText({ exact, depth }: Pick<Run, "exact" | "depth">): string {
  return exact ? "" : ` for buffers up to depth ${depth} only`;
}

export function verdictText(run: Run): string {
  return run.verdict === "inconclusive" ? `inconclusive (${LIMIT_TEXT[run.limit]})` : run.verdict + boundText(run);
}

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

export function actionText({ kind, instruction }: LitmusItem): string {
  return `${{ fence: "MFENCE before", sfence: "SFENCE before", atomic: "a locked write for" }[kind]} ${instruction}`;
}
