import { breadthFirst, type Proviso } from "../walks.js";

/** Barnat, Brim and Chaloupka's: every cycle has an edge that leads no deeper, and only a full state may have one. */
export const level: Proviso = (system) => {
  const levels = system.column();
  levels[0] = 1;
  return breadthFirst(system, (state, depth) => {
    const targets = system.reduce(state, "every", (target) => levels[target] === 0 || levels[target] > depth);
    for (const target of targets) levels[target] ||= depth + 1;
    return targets;
  });
};
