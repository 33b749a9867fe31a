import type { Machine } from "../compiler/machine.js";
import { type Filter, NO_MOVE } from "../compiler/protocol.js";
import type { Chooser, ChooserClass } from "./chooser.js";
import { Ample, Cluster, Deterministic } from "./cluster.js";
import { isReady, type Rules } from "./rules.js";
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
  private readonly rules: Rules;
  private readonly moves: Int32Array;

  constructor(
    { chooser, rules, sticky }: Choice,
    private readonly machine: Machine,
  ) {
    this.kept = new Uint8Array(machine.program.capacity);
    this.moves = new Int32Array(2 * machine.program.capacity);
    this.chooser = new CHOOSERS[chooser](rules, machine, this.moves);
    this.rules = rules;
    this.sticky = sticky;
  }

  /** Returns the size of a set with no sticky and no barred step, or 0 if there is none. */
  choose(source: number, count: number, barred?: ReadonlySet<number>): number {
    const { kept, sticky, machine, moves } = this;
    const { words, program } = machine;
    let allowed = 0;
    machine.test(source);
    for (let step = 0, at = program.addresses.moves; step < count; step++, at += 2) {
      const first = (moves[2 * step] = this.moveOf(words[at]));
      const second = (moves[2 * step + 1] = words[at + 1] === NO_MOVE ? NO_MOVE : this.moveOf(words[at + 1]));
      const sticks = sticky[first] || (second !== NO_MOVE && sticky[second]);
      allowed += kept[step] = sticks || barred?.has(step) ? 0 : 1;
    }
    return allowed === 0 || count === 1 ? allowed : this.chooser.choose(count, kept);
  }

  /** The case of an enabled transition that is ready. */
  private moveOf(transition: number): number {
    const { cases, needs } = this.rules;
    const { words, program } = this.machine;
    const last = cases.starts[transition + 1] - 1;
    let i = cases.starts[transition];
    while (i < last && !isReady(needs, cases.entries[i], words, program.addresses.truths)) i++;
    return cases.entries[i];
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
