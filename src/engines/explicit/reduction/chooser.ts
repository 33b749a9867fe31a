import type { Machine } from "../compiler/machine.js";
import type { Rules } from "./rules.js";

/** Finds persistent sets: nothing that can happen without a step of the set conflicts with one. */
export interface Chooser {
  /**
   * The machine has listed `count` steps and tested the conditions. `kept` flags the steps that the set may contain, and
   * afterwards those that it does. Returns their number, or 0 if there is no such set.
   */
  choose(count: number, kept: Uint8Array): number;
}

/** `moves` will hold the two moves of each listed step. */
export type ChooserClass = new (rules: Rules, machine: Machine, moves: Int32Array) => Chooser;
