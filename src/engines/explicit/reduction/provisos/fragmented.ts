import { depthFirst, type Proviso } from "../walks.js";

/** Brim, Černá, Moravec and Šimša's: each target of a fully expanded state starts anew, with an empty stack. */
export const fragmented: Proviso = (system) => {
  const stacked = system.column();
  const waiting = [0];
  const enter = (state: number): number[] => {
    stacked[state] = 1;
    const targets = system.reduce(state, "every", (target) => !stacked[target]);
    if (!system.isFull(state)) return targets;
    for (const target of targets) waiting.push(target);
    return [];
  };
  return depthFirst(system, { enter, leave: (state) => void (stacked[state] = 0) }, waiting);
};
