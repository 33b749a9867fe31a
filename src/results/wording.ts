import type { Limit } from "../model/phase.js";
import type { Action } from "./story.js";

/** Not `toLocaleString`, since loading the locale data takes longer than a small check. */
export function grouped(count: number | string): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A transition by its states, with the part of it if it is split. */
export function stepName({ from, to, part }: Pick<Action, "from" | "to" | "part">, arrow: string): string {
  return `${from} ${arrow} ${to}${part === undefined ? "" : part === 0 ? " (reads again)" : ` (part ${part})`}`;
}

export function counted(count: number | string, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function deadlineText({ flushWithin }: { readonly flushWithin?: number }): string {
  return flushWithin === undefined ? "" : `, flushed within ${flushWithin}`;
}

export function unitsText({ wholeUnits }: { readonly wholeUnits?: boolean }): string {
  return wholeUnits ? ", in whole time units" : "";
}

export const GO_ON =
  "Longer buffers are not settled yet. With --depth auto, the work goes on until they are, or to a limit.";

export const LIMIT_TEXT: Readonly<Record<Limit | "depth", string>> = {
  states: "the state limit was reached",
  memory: "the memory limit was reached",
  time: "the time limit was reached",
  interrupted: "the search was interrupted",
  worker: "a worker thread failed",
  tool: "the other program gave no answer",
  incomplete: "this search can find violations, but cannot rule them out",
  bound: "the bound was reached",
  depth: "the buffers cannot be made deeper",
};

/** The line that follows a verdict which this machine's memory has cut short. */
export function wayOn({ limit, engine }: { readonly limit?: Limit | "depth"; readonly engine?: string }): string[] {
  if (limit !== "memory" || engine === "ltsmin" || engine === "zones") return [];
  return ["To go past one machine, for all but liveness:", "--engine ltsmin --launcher 'mpirun -n 16'"];
}

export function unrollText(unroll: number): string {
  return ` for loops unrolled ${counted(unroll, "time")} only`;
}
