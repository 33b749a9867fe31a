// Many tests on several threads. Each thread claims the next test from a shared counter, and results leave in order.

import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { allowance, restrictTo } from "../../engines/explicit/store/arena.js";
import { WORKER_LIMITS } from "../../engines/host.js";
import { sharedWords } from "../../engines/explicit/store/region.js";
import { Phrasebook } from "../../litmus/phrasebook.js";
import { pause, pauseIsDue } from "../../model/phase.js";
import type { Source } from "../../model/source.js";
import type { LitmusResult, RefusedTest } from "../../results/litmus.js";
import type { Settings } from "../settings.js";
import { litmus } from "./answer.js";

export interface Batch {
  /** A file that could not be read keeps its place in the order. */
  readonly tests: readonly (Source | RefusedTest)[];
  readonly options: Settings;
  /** The index of the first test that nobody has claimed. */
  readonly next: Int32Array;
  /** The address space that each thread may take for its searches, if they share it. */
  readonly share?: number;
}

export type Deliver = (result: LitmusResult, index: number) => void;

/** A new thread must load and warm up the code again, so it is hired only for this many milliseconds of work. */
const WORK_PER_THREAD = 1500;
const REVIEW_EVERY = 250;

/** Answers tests until none is left to claim. */
export async function work({ tests, options, next, share }: Batch, deliver: Deliver): Promise<void> {
  if (share !== undefined) restrictTo(share);
  const book = tests.length > 1 ? new Phrasebook() : undefined;
  for (let index; (index = Atomics.add(next, 0, 1)) < tests.length;) {
    const test = tests[index];
    const result = "error" in test ? test : await litmus(test, options, book);
    if (options.signal?.aborted) return;
    deliver(result, index);
    // Refused tests start no search, and nothing else would let signals be heard.
    if (pauseIsDue()) await pause();
  }
}

/** Delivers the results in the order of the tests. If it ends early, it delivers those that it has, and says why. */
export async function runBatch(
  tests: Batch["tests"],
  options: Settings,
  deliver: Deliver,
): Promise<"interrupted" | "worker" | undefined> {
  const { signal, onProgress, onPhase, threads: asked = availableParallelism(), ...plain } = options;
  const threads = Math.min(asked, allowance(asked).threads);
  const share = tests.length > 1 ? allowance().bytes / Math.min(threads, tests.length) : undefined;
  const failed = new AbortController();
  const stop = AbortSignal.any(signal ? [signal, failed.signal] : [failed.signal]);
  const batch = {
    tests,
    options: { ...plain, threads: tests.length === 1 ? threads : 1 },
    next: sharedWords(1),
    share,
  };
  const waiting = new Map<number, LitmusResult>();
  let [delivered, wake] = [0, (): void => {}];
  const collect: Deliver = (result, index) => {
    waiting.set(index, result);
    wake();
  };
  const release = (): void => {
    for (let result; (result = waiting.get(delivered)); waiting.delete(delivered++)) deliver(result, delivered);
  };

  const workers: Worker[] = [];
  const start = performance.now();
  const review = setInterval(() => {
    const claimed = Atomics.load(batch.next, 0);
    const left = tests.length - claimed;
    const workLeft = ((performance.now() - start) * (workers.length + 1) * left) / claimed;
    const wanted = Math.min(threads, left + 1, Math.floor(workLeft / WORK_PER_THREAD));
    while (workers.length + 1 < wanted) workers.push(hire(batch, collect, () => failed.abort()));
  }, REVIEW_EVERY);
  stop.addEventListener("abort", () => wake());
  try {
    await work({ ...batch, options: { ...batch.options, signal: stop, onProgress, onPhase } }, (result, index) => {
      collect(result, index);
      release();
    });
    for (release(); delivered < tests.length && !stop.aborted; release()) {
      await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    clearInterval(review);
    for (const worker of workers) void worker.removeAllListeners("exit").terminate();
  }
  for (const [index, result] of [...waiting].sort(([a], [b]) => a - b)) deliver(result, index);
  if (delivered === tests.length) return undefined;
  return signal?.aborted ? "interrupted" : "worker";
}

function hire(batch: Batch, collect: Deliver, onFailure: () => void): Worker {
  const script = createRequire(import.meta.url).resolve("#litmus-worker");
  return new Worker(script, { workerData: batch, execArgv: [], resourceLimits: WORKER_LIMITS })
    .on("message", ([result, index]: Parameters<Deliver>) => collect(result, index))
    .on("error", () => {})
    .on("exit", (code) => code !== 0 && onFailure());
}
