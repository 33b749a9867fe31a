import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { LimitReached } from "../../model/phase.js";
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
      this.worker.once("error", fail).once("message", (reply: Reply) => {
        this.worker.off("error", fail);
        this.busy = false;
        if (reply === "memory") reject(new LimitReached("memory"));
        else resolve(reply === "unsatisfiable" ? undefined : reply);
      });
    });
  }

  close(): void {
    if (this.busy || spare) return void this.worker.terminate();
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
  const worker = new Worker(require.resolve("#solver-worker"), { workerData, execArgv: [] });
  return worker.on("error", () => {
    if (spare === worker) spare = undefined;
  });
}
