// Puts work that never yields, such as a pass, under the time limit and Ctrl-C. V8 stops it wherever it is, so the work
// needs no checks of its own. In return it must be pure: `finally` does not run, and a cache may hold only whole values.

import { setImmediate } from "node:timers/promises";
import { Script } from "node:vm";

export type Limit = "states" | "memory" | "time" | "interrupted" | "worker" | "tool" | "incomplete" | "bound";

/** Unwinds a search or a phase, to whoever can report the figures so far. */
export class LimitReached extends Error {
  override readonly name = "LimitReached";

  constructor(readonly limit: Limit) {
    super(`limit: ${limit}`);
  }
}

/** Anything but a `LimitReached` is thrown on. */
export function limitOf(thrown: unknown): Limit {
  if (thrown instanceof LimitReached) return thrown.limit;
  throw thrown;
}

export interface Supervision {
  /** When to stop, on the clock of `performance.now()`. */
  readonly deadline?: number;
  readonly signal?: AbortSignal;
  /** Hears of each phase that may take long, as it starts. */
  readonly onPhase?: (name: string) => void;
}

export function deadlineIn(seconds: number | undefined): number | undefined {
  return seconds === undefined ? undefined : performance.now() + 1000 * seconds;
}

/** The longest that work which can yield holds the thread, in milliseconds. */
export const SLICE = 40;

/** A phase gets this many milliseconds even past a limit, so that a small model's result still names its properties. */
const GRACE = 100;
const LONGEST_TIMEOUT = 2 ** 31;

/** Listening costs a thread. A phase that was quick this often in a row, as in a repair's rounds, goes without. */
const TRUSTED_AFTER = 8;
const quickRunsByCaller = new WeakMap<object, Map<string, number>>();

let lastPause = performance.now();

export function pauseIsDue(): boolean {
  return performance.now() - lastPause > SLICE;
}

/** Lets the event loop run, so that signals and timers are heard. */
export async function pause(): Promise<void> {
  await setImmediate();
  lastPause = performance.now();
}

/** For work that can yield: pauses now and then. Throws `LimitReached`. */
export async function heed({ deadline = Infinity, signal }: Supervision): Promise<void> {
  if (pauseIsDue()) await pause();
  if (signal?.aborted) throw new LimitReached("interrupted");
  if (performance.now() > deadline) throw new LimitReached("time");
}

/** `name` says what the work does, as in "compiling". Throws `LimitReached`. */
export async function phase<T>(name: string, supervision: Supervision, work: () => T): Promise<T> {
  if (supervision.signal && (mayBeLong(name, supervision) || pauseIsDue())) await pause();
  return phaseNow(name, supervision, work);
}

/** The same for a caller that cannot wait. */
export function phaseNow<T>(name: string, supervision: Supervision, work: () => T): T {
  const { deadline = Infinity, signal, onPhase } = supervision;
  const long = mayBeLong(name, supervision);
  if (long) onPhase?.(name);
  const start = performance.now();
  const left = Math.max(GRACE, signal?.aborted ? 0 : Math.ceil(deadline - start));
  const timeout = left < LONGEST_TIMEOUT ? left : undefined;
  const breakOnSigint = long && signal !== undefined && process.listenerCount("SIGINT") > 0;
  try {
    return timeout || breakOnSigint ? stoppable(work, { timeout, breakOnSigint }) : work();
  } catch (thrown) {
    const code = (thrown as NodeJS.ErrnoException | undefined)?.code;
    if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") throw new LimitReached(signal?.aborted ? "interrupted" : "time");
    if (code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw thrown;
    // The listeners decide what Ctrl-C means.
    process.emit("SIGINT", "SIGINT");
    if (signal?.aborted) throw new LimitReached("interrupted");
    return phaseNow(name, supervision, work);
  } finally {
    const quickRuns = quickRunsOf(supervision);
    quickRuns.set(name, performance.now() - start < SLICE ? (quickRuns.get(name) ?? 0) + 1 : 0);
  }
}

function mayBeLong(name: string, supervision: Supervision): boolean {
  return (quickRunsOf(supervision).get(name) ?? 0) < TRUSTED_AFTER;
}

/** One caller's small models say nothing of the next caller's. */
function quickRunsOf({ onPhase, signal }: Supervision): Map<string, number> {
  const listener = onPhase ?? signal;
  const quickRuns = (listener && quickRunsByCaller.get(listener)) ?? new Map<string, number>();
  if (listener) quickRunsByCaller.set(listener, quickRuns);
  return quickRuns;
}

/** A script sees only globals, so the work reaches it through one. */
const HAND_OVER = "fencepost.phase";
let caller: Script | undefined;

function stoppable<T>(work: () => T, options: { timeout?: number; breakOnSigint: boolean }): T {
  const key = Symbol.for(HAND_OVER);
  caller ??= new Script(`globalThis[Symbol.for("${HAND_OVER}")]()`);
  Reflect.set(globalThis, key, work);
  try {
    return caller.runInThisContext({ ...options, displayErrors: false }) as T;
  } finally {
    Reflect.set(globalThis, key, undefined);
  }
}
