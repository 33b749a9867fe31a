// Upper bounds on the number of successors of one state, which size the program's buffers.

import { groupBy } from "../../../analysis/groups.js";
import type { Model, Transition } from "../../../model/model.js";

export function systemBranching({ processes, channels }: Model): number {
  const sides = new Map(channels.map(({ name }) => [name, { send: 0, receive: 0 }]));
  for (const { transitions } of processes) {
    for (const alike of groupBy(transitions, ({ sync }) => sync && `${sync.kind} ${sync.channel}`).values()) {
      const { sync } = alike[0];
      if (sync) sides.get(sync.channel)![sync.kind] += mostFromOneState(alike);
    }
  }
  const pairs = [...sides.values()].reduce((sum, { send, receive }) => sum + send * receive, 0);
  return processes.reduce((sum, { transitions }) => sum + mostFromOneState(transitions), 1 + pairs);
}

export function mostFromOneState(transitions: readonly Transition[]): number {
  return [...groupBy(transitions, ({ from }) => from).values()].reduce((most, { length }) => Math.max(most, length), 0);
}
