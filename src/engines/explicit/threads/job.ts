import type { Machine } from "../compiler/machine.js";
import type { Program } from "../compiler/protocol.js";
import { EdgeLog } from "../cycles/edge-log.js";
import type { SharedRecording } from "../cycles/recording.js";
import { SmallComponents } from "../cycles/small-components.js";
import { Trimming } from "../cycles/trimming.js";
import { Waves } from "../cycles/waves.js";
import type { Choice } from "../reduction/selection.js";
import { type SharedSweep, Sweep } from "../search/sweep.js";
import type { SharedStore, Store } from "../store/store.js";
import type { Task } from "./signals.js";

/** All that a thread needs to take part in a search. The arrays in it are shared. */
export interface Job {
  readonly program: Program;
  /** Present when the search is reduced. */
  readonly choice?: Choice;
  readonly store: SharedStore;
  readonly sweep: SharedSweep;
  /** Present when the search is for cycles. */
  readonly cycles?: SharedRecording;
}

export type TaskName = "expand" | "split" | "settle" | "wave" | "trim" | "components";
export type Tasks = Readonly<Record<TaskName, Task>>;

export function tasksOf({ sweep: shared, cycles }: Job, machine: Machine, store: Store): Tasks {
  const sweep = new Sweep(shared, machine, store, cycles && new EdgeLog(cycles.edges));
  const waves = cycles && new Waves(cycles.waves, cycles.edges);
  const [trimming, components] = [Trimming, SmallComponents].map(
    (Part) => cycles && new Part(cycles.claims, cycles.edges, cycles.waves.counts, shared.pace),
  );
  return {
    expand: (member, members) => sweep.expand(member, members),
    split: (member, members) => store.split(member, members),
    settle: () => store.settle(),
    wave: (_, members) => waves?.run(members),
    trim: () => trimming?.run(),
    components: () => components?.run(),
  };
}
