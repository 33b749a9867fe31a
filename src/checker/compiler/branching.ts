// Upper bounds on the number of successors of one state, which size the program's buffers.

import type { Model, Process, Sync, Transition } from "../../model/model.js";

export function systemBranching({ processes, channels }: Model): number {
  const sides = new Map(channels.map(({ name }) => [name, { send: 0, receive: 0 }]));
  for (const process of processes) {
    const bySide = new Map<string, Transition[]>();
    for (const transition of process.transitions) {
      if (!transition.sync) continue;
      const side = `${transition.sync.kind} ${transition.sync.channel}`;
      if (!bySide.has(side)) bySide.set(side, []);
      bySide.get(side)!.push(transition);
    }
    for (const transitions of bySide.values()) {
      const { channel, kind }: Sync = transitions[0].sync!;
      sides.get(channel)![kind] += mostFromOneState(transitions);
    }
  }
  const pairs = [...sides.values()].reduce((sum, { send, receive }) => sum + send * receive, 0);
  return processes.reduce((sum, process) => sum + processBranching(process), 1 + pairs);
}

export function processBranching({ transitions }: Process): number {
  return mostFromOneState(transitions);
}

function mostFromOneState(transitions: readonly Transition[]): number {
  const counts = new Map<string, number>();
  for (const { from } of transitions) counts.set(from, (counts.get(from) ?? 0) + 1);
  return [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
}
