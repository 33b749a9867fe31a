import type { Process, Transition } from "../../model/model.js";

/** Who makes a move: its process, or in MM its queue. */
export function actorOf(process: Process, transition?: Transition): Process | number {
  const origin = transition?.origin;
  return origin?.kind === "flush" && origin.process !== process.name ? origin.queue : process;
}
