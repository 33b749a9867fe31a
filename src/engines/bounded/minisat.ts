import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { LimitReached } from "../../model/phase.js";
import { WORKER_LIMITS } from "../host.js";
import type { Assignment } from "./clauses.js";
import type { Question, Solver } from "./solver.js";

export type Request = { readonly heapBytes: number } | Question | "release";
export type Reply = Assignment | "unsatisfiable" | "memory";

/** A thread whose last search has ended. Its code is warm, and a repair has many searches. */
let spare: Worker | undefined;

/** The embedded solver. It cannot be asked to stop, so it has a thread that can be ended. */
export class MiniSat implements Solver {
  /** It keeps what it has learnt, so small strides cost little, and give short runs. */
  readonly stride = 1 / 8;
  private readonly worker = spare ?? startWorker();
  private busy = false;

  constructor(heapBytes: number) {
    spare = undefined;
    this.send({ heapBytes });
  }

  solve(question: Question): Promise<Assignment | undefined> {
    this.busy = true;
    this.send(question);
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new LimitReached("worker"));
      if (hasEnded(this.worker)) return fail();
      this.worker.once("exit", fail).once("message", (reply: Reply) => {
        this.worker.off("exit", fail);
        this.busy = false;
        if (reply === "memory") reject(new LimitReached("memory"));
        else resolve(reply === "unsatisfiable" ? undefined : reply);
      });
    });
  }

  close(): void {
    if (this.busy || spare || hasEnded(this.worker)) return void this.worker.terminate();
    this.send("release");
    spare = this.worker;
    spare.unref();
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }
}

function startWorker(): Worker {
  const require = createRequire(import.meta.url);
  const workerData = require.resolve("logic-solver/minisat.js");
  const worker = new Worker(require.resolve("#solver-worker"), {
    workerData,
    execArgv: [],
    resourceLimits: WORKER_LIMITS,
  });
  // A failure shows as the worker's exit.
  worker.on("error", () => {});
  return worker.on("exit", () => {
    if (spare === worker) spare = undefined;
  });
}

function hasEnded({ threadId }: Worker): boolean {
  return threadId < 0;
}
