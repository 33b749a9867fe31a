// Warnings and progress, on standard error.

import type { Progress } from "../engines/budget.js";
import { type Diagnostic, formatDiagnostic } from "../model/diagnostic.js";
import { deadlineIn, type Supervision } from "../model/phase.js";
import type { Options } from "../pipeline/settings.js";
import { grouped } from "../results/wording.js";
import { stderr, stdout } from "./streams.js";

/** A model often repeats one process many times, and its warnings with it. */
const MOST_OF_A_KIND = 3;
const warned = new Map<string, number>();

export function warn(diagnostic: Diagnostic): void {
  const { code } = diagnostic;
  const earlier = warned.get(code) ?? 0;
  warned.set(code, earlier + 1);
  if (earlier <= MOST_OF_A_KIND) status.clear();
  if (earlier < MOST_OF_A_KIND) stderr.write(`${formatDiagnostic(diagnostic)}\n`);
  if (earlier === MOST_OF_A_KIND) stderr.write(`warning: more of this kind are not shown [${code}]\n`);
}

const REDRAW_EVERY = 200;

/** One line that is drawn over again. Nothing is written unless standard error is a terminal. */
class StatusLine {
  /** Goes in front of the search's figures. */
  context = "";
  private drawnAt = performance.now();
  private states = 0;
  private visible = false;

  readonly onProgress = ({ states, depth, bytes }: Progress): void => {
    const elapsed = performance.now() - this.drawnAt;
    if (elapsed < REDRAW_EVERY) return;
    const rate = Math.round((1000 * (states >= this.states ? states - this.states : states)) / elapsed);
    this.states = states;
    this.show(
      `${grouped(states)} states, ${grouped(rate)}/s, depth ${grouped(depth)}, ${grouped(Math.ceil(bytes / 2 ** 20))} MB`,
    );
  };

  /** Nothing can be drawn while a phase runs, so its name cannot wait. */
  readonly onPhase = (name: string): void => this.draw(`${name} ...`);

  show(text: string): void {
    if (performance.now() - this.drawnAt >= REDRAW_EVERY) this.draw(text);
  }

  private draw(text: string): void {
    if (!stderr.isTTY) return;
    const line = [this.context, text].filter(Boolean).join(": ");
    stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.drawnAt = performance.now();
    this.visible = true;
  }

  clear(): void {
    if (this.visible) stderr.write("\r\x1b[K");
    this.visible = false;
  }
}

const status = new StatusLine();

/** Runs a command's work under the user's limits. A first Ctrl-C ends it with the figures so far, and a second one kills. */
export async function supervise<Given extends Options, T>(
  given: Given,
  run: (options: Given & Supervision, status: StatusLine) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  const deadline = deadlineIn(given.timeout);
  process.once("SIGINT", interrupt);
  try {
    const { signal } = controller;
    const { onProgress, onPhase } = status;
    return await run({ ...given, deadline, signal, onProgress, onPhase, onWarning: warn }, status);
  } finally {
    process.off("SIGINT", interrupt);
    status.clear();
  }
}

export function printResult<T>(result: T, json: boolean | undefined, text: (result: T) => string): void {
  stdout.write(json ? `${JSON.stringify(result)}\n` : text(result));
}
