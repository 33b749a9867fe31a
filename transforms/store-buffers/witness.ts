import type { VariableRef } from "../../src/model/expression.js";
import type { UserOrigin } from "../../src/model/model.js";
import { slotName, slotsOf, type State } from "../../src/model/slots.js";
import type { Loss, MemoryAccess, Read, Store, Write } from "../../src/results/story.js";
import type { Access, Move } from "../../src/semantics/interpreter.js";
import type { Buffered } from "./insert.js";
import { planner, type Write as Planned } from "./plan.js";

/** Watches the user's own transitions run against their processes' buffers, and knows which event issued each store. */
export class Witness implements Access {
  /** The stores in each queue, oldest first. */
  readonly queues: Store[][];
  /** What the current event has done. */
  seen = { reads: [] as Read[], writes: [] as Write[], lost: [] as Loss[] };
  private event = 0;
  private readonly plan: ReturnType<typeof planner>;
  /** The writes that each move of the current event has yet to do. */
  private readonly remaining = new Map<Move, Planned[]>();

  constructor(private readonly buffered: Buffered) {
    this.queues = buffered.queues.map(() => []);
    this.plan = planner(buffered.source, buffered.options);
  }

  begin(event: number, moves: readonly Move[]): void {
    this.event = event;
    this.seen = { reads: [], writes: [], lost: [] };
    this.remaining.clear();
    for (const move of moves) this.remaining.set(move, [...this.plan(move.transition).writes]);
  }

  read(state: State, slot: number, move: Move): number {
    const access = this.access(slot, state[slot], move);
    if (!access) return state[slot];
    const pending = this.queues.flat().filter(({ location }) => location === access.location);
    const own = pending.findLast(({ process }) => process === access.process);
    const missed = pending.filter(({ process }) => process !== access.process);
    const read: Read = { ...access, value: own?.value ?? access.value, from: own ? "buffer" : "memory", missed };
    const repeats = (earlier: Read): boolean =>
      (["process", "location", "value", "from"] as const).every((part) => earlier[part] === read[part]);
    if (!this.seen.reads.some(repeats)) this.seen.reads.push(read);
    return read.value;
  }

  write(state: number[], slot: number, value: number, move: Move, target?: VariableRef): void {
    const route = target ? this.remaining.get(move)!.shift()!.route : "direct";
    if (route !== "buffered") state[slot] = value;
    const access = this.access(slot, value, move);
    if (!access) return;
    this.seen.writes.push({ ...access, route });
    const number = this.queueFor(access);
    if (number < 0 || route === "direct") return;
    const { name, capacity } = this.buffered.queues[number];
    const queue = this.queues[number];
    if (route === "atomic") return this.lose("discarded", queue.splice(0));
    this.lose("replaced", queue.splice(capacity - 1));
    queue.push({ ...access, queue: name, event: this.event });
  }

  private lose(how: Loss["how"], stores: readonly Store[]): void {
    this.seen.lost.push(...stores.map((store) => ({ how, store })));
  }

  private queueFor({ process, variable, element }: MemoryAccess): number {
    return this.buffered.queues.findIndex(
      ({ owner, location }) =>
        owner === process && (!location || (location.variable === variable && location.element === element)),
    );
  }

  /** Nothing unless the slot is a global's. */
  private access(index: number, value: number, move: Move): MemoryAccess | undefined {
    const slot = slotsOf(this.buffered.source).all[index];
    if (slot.kind !== "variable" || slot.process) return undefined;
    const { process, transition } = move.transition.origin as UserOrigin;
    return {
      process,
      transition,
      variable: slot.variable.name,
      element: slot.element,
      location: slotName(slot),
      value,
    };
  }
}
