// The entry point of a worker thread. It serves one search after another.

import { parentPort } from "node:worker_threads";
import { FieldTooNarrow, Machine } from "../compiler/machine.js";
import { choosingFilter } from "../reduction/selection.js";
import { Store } from "../store/store.js";
import { type Job, tasksOf } from "./job.js";
import { awaitChange, decodeOrder, DISMISSED, Signal, type Task, Trouble } from "./signals.js";
import { fromWire } from "./wire.js";

parentPort!.on("message", (message: unknown) => {
  const { job, signals } = fromWire(message) as { job: Job; signals: Int32Array };
  const machine = new Machine(job.program);
  if (job.choice) machine.filter = choosingFilter(job.choice, machine);
  serve(Object.values(tasksOf(job, machine, new Store(job.store, machine.words))), signals);
  machine.release();
});

function serve(tasks: readonly Task[], signals: Int32Array): void {
  const member = Atomics.add(signals, Signal.JOINED, 1) + 1;
  for (let seen = 0; seen !== DISMISSED;) {
    awaitChange(signals, Signal.ORDER, seen);
    const order = Atomics.load(signals, Signal.ORDER);
    const { task, members } = decodeOrder(order);
    if (order !== seen && order !== DISMISSED && member < members) perform(() => tasks[task](member, members), signals);
    seen = order;
  }
}

function perform(task: () => void, signals: Int32Array): void {
  try {
    task();
  } catch (failure) {
    Atomics.or(signals, Signal.TROUBLE, failure instanceof FieldTooNarrow ? Trouble.TOO_NARROW : Trouble.CRASH);
  }
  Atomics.sub(signals, Signal.BUSY, 1);
  Atomics.notify(signals, Signal.BUSY);
}
