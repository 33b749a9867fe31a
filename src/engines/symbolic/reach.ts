// The reachable states, by saturation. If the first order of the slots does not get there soon, others try beside it.

import type { Model } from "../../model/model.js";
import { limitOf, LimitReached, phase, type Supervision } from "../../model/phase.js";
import { Census } from "./diagrams/census.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import { ANYWHERE, type Saturation } from "./diagrams/saturation.js";
import { Layout } from "./encoding/layout.js";
import { type Account, Space } from "./space.js";

/** Picks the violations out of a set. */
export type Alarm = (set: Node) => Node;

/** A search so far. It is complete unless there is an `unsafe` state. */
export interface Reached {
  readonly space: Space;
  /** Each is connected to the initial state by a path among them. */
  readonly states: Node;
  readonly unsafe: Node;
}

/** In units of work: the states so far are looked at each time that it has grown by this much. */
const LOOK = { first: 20_000, growth: 1.25 };

/** In a trial, that many orders do the same work. The one with most states then gets some trials ahead. */
const TRIAL = { orders: 3, first: 500_000, growth: 4, firstLead: 2, lead: 3 };

export function openSpace(
  model: Model,
  order: readonly number[],
  account: Account,
  limits: Supervision,
): Promise<Space> {
  return phase("encoding the transitions", limits, () => new Space(new Layout(model, order), account));
}

/** Takes note of the states so far, and returns the unsafe ones. Throws `LimitReached` if there are too many. */
export async function survey(space: Space, states: Node, alarm: Alarm): Promise<{ size: bigint; unsafe: Node }> {
  const unsafe = await space.set(() => alarm(states));
  const size = new Census(space.forest).size(states);
  const { account } = space;
  if (size > account.states) account.states = size;
  if (unsafe === EMPTY && size > account.budget.maxStates) throw new LimitReached("states");
  return { size, unsafe };
}

/** The search under one order. */
export class Attempt implements Reached {
  states = EMPTY;
  unsafe = EMPTY;
  over = false;
  /** How many states it had with the work of each trial. */
  readonly sizes: bigint[] = [];
  private readonly saturation: Saturation;

  constructor(
    readonly space: Space,
    private readonly alarm: Alarm,
  ) {
    this.saturation = space.saturation(space.steps, space.sets.only(space.initial), ANYWHERE, "forwards");
  }

  /** Goes on until it has done the work of that trial. */
  async advance(trial: number): Promise<void> {
    const { space, saturation, sizes } = this;
    while (!this.over && sizes.length <= trial) {
      const until = TRIAL.first * TRIAL.growth ** sizes.length;
      const done = await space.advance(saturation, Math.min(until, LOOK.first + LOOK.growth * space.work));
      space.release(0);
      this.states = await space.set(() => saturation.snapshot());
      const { size, unsafe } = await survey(space, this.states, this.alarm);
      [this.unsafe, this.over] = [unsafe, done || unsafe !== EMPTY];
      if (space.work >= until) sizes.push(size);
    }
  }
}

/** After each trial, the last order makes way for a new one. One that runs out of memory is not replaced. */
export async function reach(
  orders: Iterator<readonly number[]>,
  open: (order: readonly number[]) => Promise<Attempt>,
  limits: Supervision,
): Promise<Reached> {
  let attempts: Attempt[] = [];
  let room = TRIAL.orders;
  const drop = (attempt: Attempt): void => {
    attempt.space.forest.close();
    attempts = attempts.filter((other) => other !== attempt);
  };
  const wins = async (attempt: Attempt, trial: number): Promise<boolean> => {
    try {
      await attempt.advance(trial);
    } catch (thrown) {
      if (limitOf(thrown) !== "memory" || attempts.length === 1) throw thrown;
      drop(attempt);
      room--;
    }
    if (attempt.over) for (const other of attempts) if (other !== attempt) drop(other);
    return attempt.over;
  };
  for (let trial = 0; ; trial++) {
    for (const attempt of attempts) if (await wins(attempt, trial)) return attempt;
    while (attempts.length < room) {
      const order = await phase("ordering the variables", limits, () => orders.next());
      if (order.done) break;
      const attempt = await open(order.value);
      attempts.push(attempt);
      if (await wins(attempt, trial)) return attempt;
    }
    const [leader] = attempts.sort((a, b) => Number(b.sizes[trial] - a.sizes[trial]));
    if (trial > 0 && attempts.length === TRIAL.orders) drop(attempts.at(-1)!);
    if (await wins(leader, trial + (trial === 0 ? TRIAL.firstLead : TRIAL.lead))) return leader;
  }
}
