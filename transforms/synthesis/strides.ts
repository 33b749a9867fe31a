/** Takes one turn of a schedule, with the flushes that go before and after it. Every result is remembered. */
import type { Obligation } from "../../src/analysis/obligation.js";
import type { Process } from "../../src/model/model.js";
import { Fault } from "../../src/semantics/interpreter.js";
import type { Observer } from "./observer.js";
import { type Flush, memo, type Variant } from "./schedule.js";
import type { Configuration, Entry, StoreMachine } from "./store-machine.js";

/** What a fair cycle has to serve: a queue, by its number, or a process. */
export type Debt = number | Process;

export interface Stride {
  readonly to: Configuration;
  /** The letters of the states that it leaves. */
  readonly word: string;
  /** The states that it leaves. */
  readonly through: readonly Configuration[];
  /** The queues that flush, and the processes that move. */
  readonly served: readonly Debt[];
}

/** A turn is `stuck` if it cannot be taken, and `violates` if it fails or reaches an unsafe state. */
export type Outcome = Stride | "stuck" | "violates";

export class Strides {
  private readonly known = new Map<Flush | Variant, Map<Configuration, Outcome>>();
  private readonly letters: string[] = [];
  private readonly unsafe: boolean[] = [];

  constructor(
    private readonly machine: StoreMachine,
    private readonly obligation: Obligation,
    private readonly observer?: Observer,
  ) {}

  take(at: Configuration, action: Flush | Variant): Outcome {
    const outcomes = memo(this.known, action, () => new Map<Configuration, Outcome>());
    return memo(outcomes, at, () => {
      const start = { to: at, word: "", through: [], served: [] };
      const outcome =
        action.kind === "flush"
          ? this.drain(start, ({ queue }) => queue === action.queue, action.keep)
          : this.step(start, action);
      return typeof outcome !== "string" && this.isUnsafe(outcome.to) ? "violates" : outcome;
    });
  }

  isUnsafe(at: Configuration): boolean {
    return (this.unsafe[at.id] ??= this.machine.isUnsafe(at, this.obligation));
  }

  /** No placement bears on this, since whoever may move has nothing pending. */
  isDeadlocked(at: Configuration): boolean {
    return this.machine.steps(at).length === 0 && at.entries.every((entry) => !this.machine.nextFor(at, entry));
  }

  letter({ id, memory }: Configuration): string {
    return (this.letters[id] ??= this.observer?.letter(memory) ?? "");
  }

  /**
   * Before the step, its process flushes what the strictest plan would wait for. After it, the process flushes what
   * that plan would have written to memory. As a rule all variants then reach the same configuration.
   */
  private step(stride: Stride, { moves, plans, strictest }: Variant): Outcome {
    const { machine } = this;
    if (moves.length === 0) return this.isDeadlocked(stride.to) ? this.extend(stride, stride.to, []) : "stuck";
    moves.forEach(({ process }, i) => {
      const most = Math.min(machine.mostPending(process, plans[i]), machine.mostPending(process, strictest[i]));
      stride = this.drain(stride, ({ owner }) => owner === process, most);
    });
    const fired = machine.fire(stride.to, moves, plans);
    if (!fired || fired instanceof Fault) return fired ? "violates" : "stuck";
    const movers = moves.flatMap(({ process, transition: { origin } }) =>
      origin.kind === "user" && origin.tentative ? [] : process,
    );
    stride = this.extend(stride, fired.to, movers);
    plans.forEach(({ writes }, i) => {
      const queues = writes.map((write) => fired.queues.get(write));
      const lasting = queues.filter((_, j) => strictest[i].writes[j].route === "buffered");
      for (const hastened of queues.filter((_, j) => strictest[i].writes[j].route !== "buffered")) {
        const keep = lasting.filter((queue) => queue === hastened).length;
        stride = this.drain(stride, ({ queue }) => queue === hastened, keep);
      }
    });
    return stride;
  }

  /** Flushes such entries until `keep` are left, or a committed process forbids it. */
  private drain(stride: Stride, such: (entry: Entry) => boolean, keep: number): Stride {
    for (;;) {
      const left = stride.to.entries.filter(such);
      const next = left.length > keep && this.machine.nextFor(stride.to, left[0]);
      if (!next) return stride;
      stride = this.extend(stride, this.machine.flush(stride.to, next), [next.queue]);
    }
  }

  private extend({ to: from, word, through, served }: Stride, to: Configuration, more: readonly Debt[]): Stride {
    return { to, word: word + this.letter(from), through: [...through, from], served: [...served, ...more] };
  }
}
