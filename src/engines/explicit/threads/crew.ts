import { createRequire } from "node:module";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { LimitReached, SLICE } from "../../../model/phase.js";
import { WORKER_LIMITS } from "../../host.js";
import { FieldTooNarrow } from "../compiler/machine.js";
import { sharedWords } from "../store/region.js";
import type { Job, TaskName, Tasks } from "./job.js";
import { awaitChange, DISMISSED, encodeOrder, Signal, Trouble } from "./signals.js";
import { toWire } from "./wire.js";

/** Workers outlive a search, so that the rounds of a repair start them only once. */
const resting = new Set<Worker>();

function startWorker(): Worker {
  const require = createRequire(import.meta.url);
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const worker = new threads.Worker(require.resolve("#worker"), { execArgv: [], resourceLimits: WORKER_LIMITS });
  // A failure shows as the worker's exit.
  worker.on("error", () => {}).on("exit", () => resting.delete(worker));
  worker.unref();
  return worker;
}

/** The threads of one search. The main thread does not wait for workers to start: they join a later round. */
export class Crew {
  private readonly signals = sharedWords(Signal.SIZE);
  private readonly workers: Worker[] = [];
  private round = 0;
  private lost = 0;
  private readonly onExit = (): void => void this.lost++;

  constructor(
    readonly threads: number,
    private readonly job: Job,
    private readonly tasks: Tasks,
  ) {}

  get isHired(): boolean {
    return this.workers.length > 0;
  }

  /** The threads that are ready, this one included. */
  get size(): number {
    return this.isHired ? 1 + Atomics.load(this.signals, Signal.JOINED) : 1;
  }

  hire(): void {
    while (this.workers.length + 1 < this.threads) {
      const [worker = startWorker()] = resting;
      resting.delete(worker);
      worker.on("exit", this.onExit).postMessage(toWire({ job: this.job, signals: this.signals }));
      this.workers.push(worker);
    }
  }

  /** Waits for the workers that were hired. */
  async muster(): Promise<void> {
    while (this.size + this.lost <= this.workers.length) await setTimeout(1);
  }

  /** This thread does `first` while the others begin. */
  async run(name: TaskName, members: number, first?: () => Promise<void>): Promise<void> {
    const task = this.tasks[name];
    const { signals } = this;
    if (members === 1) {
      if (first) await first();
      return task(0, 1);
    }
    Atomics.store(signals, Signal.BUSY, members - 1);
    this.order(encodeOrder(++this.round, Object.keys(this.tasks).indexOf(name), members));
    try {
      if (first) await first();
      task(0, members);
    } finally {
      for (let busy; (busy = Atomics.load(signals, Signal.BUSY)) > this.lost;) {
        awaitChange(signals, Signal.BUSY, busy, SLICE);
        if (Atomics.load(signals, Signal.BUSY) === busy) await setImmediate();
      }
    }
    const trouble = Atomics.load(signals, Signal.TROUBLE);
    if (trouble & Trouble.TOO_NARROW) throw new FieldTooNarrow();
    if (trouble || this.lost > 0) throw new LimitReached("worker");
  }

  dismiss(): void {
    this.order(DISMISSED);
    for (const worker of this.workers.splice(0)) {
      worker.off("exit", this.onExit);
      if (this.lost > 0) void worker.terminate();
      else resting.add(worker);
    }
  }

  private order(order: number): void {
    Atomics.store(this.signals, Signal.ORDER, order);
    Atomics.notify(this.signals, Signal.ORDER);
  }
}
