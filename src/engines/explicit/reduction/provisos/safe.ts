import { depthFirst, type Proviso } from "../walks.js";

/** Evangelista and Pajault's, for safety: a set needs one target that is new, or known to lead to a full expansion. */
export const safe: Proviso = (system) => {
  const isSafe = system.column();
  /** The top of the stack, down to the first safe state. It is empty again before any state leaves. */
  const doubtful: number[] = [];
  const markAllSafe = (): void => doubtful.splice(0).forEach((state) => (isSafe[state] = 1));
  return depthFirst(system, {
    enter(state) {
      doubtful.push(state);
      const targets = system.reduce(state, "some", (target) => !system.isVisited(target) || isSafe[target] === 1);
      if (system.isFull(state) || targets.some((target) => isSafe[target])) markAllSafe();
      return targets;
    },
    leave() {},
  });
};
