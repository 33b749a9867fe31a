import { depthFirst, type Proviso } from "../walks.js";

/** Peled's: every cycle has an edge to the stack, and only a fully expanded state may have one. */
export const stack: Proviso = (system) => {
  const stacked = system.column();
  return depthFirst(system, {
    enter(state) {
      stacked[state] = 1;
      return system.reduce(state, "every", (target) => !stacked[target]);
    },
    leave: (state) => void (stacked[state] = 0),
  });
};
