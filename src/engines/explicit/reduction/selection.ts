import type { Machine } from "../compiler/machine.js";
import { type Filter, NO_MOVE } from "../compiler/protocol.js";
import type { Chooser, ChooserClass } from "./chooser.js";
import { Ample, Cluster, Deterministic } from "./cluster.js";
import type { Rules } from "./rules.js";
import { Stubborn } from "./stubborn.js";

const CHOOSERS = {
  ample: Ample,
  cluster: Cluster,
  stubborn: Stubborn,
  deterministic: Deterministic,
} satisfies Record<string, ChooserClass>;

/** How to choose among the steps of a state, by that state alone. It can be posted to a worker. */
export interface Choice {
  readonly chooser: keyof typeof CHOOSERS;
  readonly rules: Rules;
  /** 1 for each move that is taken only in fully expanded states. */
  readonly sticky: Int32Array;
}

/** Applies a choice to the steps that a machine has just listed. */
export class Selection {
  /** Flags the steps that were chosen. */
  readonly kept: Uint8Array;
  private readonly chooser: Chooser;
  private readonly sticky: Int32Array;

  constructor(
    { chooser, rules, sticky }: Choice,
    private readonly machine: Machine,
  ) {
    this.kept = new Uint8Array(machine.program.capacity);
    this.chooser = new CHOOSERS[chooser](rules, machine);
    this.sticky = sticky;
  }

  /** Returns the size of a set with no sticky and no barred step, or 0 if there is none. */
  choose(source: number, count: number, barred?: ReadonlySet<number>): number {
    const { kept, sticky, machine } = this;
    const { words, program } = machine;
    let allowed = 0;
    for (let step = 0, at = program.addresses.moves; step < count; step++, at += 2) {
      const sticks = sticky[words[at]] || (words[at + 1] !== NO_MOVE && sticky[words[at + 1]]);
      allowed += kept[step] = sticks || barred?.has(step) ? 0 : 1;
    }
    if (allowed === 0 || count === 1) return allowed;
    machine.test(source);
    return this.chooser.choose(count, kept);
  }
}

export function choosingFilter(choice: Choice, machine: Machine): Filter {
  const selection = new Selection(choice, machine);
  return (source, first, count) =>
    count > 1 && selection.choose(source, count) > 0 ? compact(machine, first, count, selection.kept) : count;
}

/** Moves the flagged records to the front, and returns their number. */
export function compact(
  { words, program: { stride } }: Machine,
  first: number,
  count: number,
  kept: Uint8Array,
): number {
  let size = 0;
  for (let step = 0; step < count; step++) {
    if (!kept[step]) continue;
    for (let word = 0; word < stride; word++) words[first + size * stride + word] = words[first + step * stride + word];
    size++;
  }
  return size;
}
