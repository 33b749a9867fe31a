import { depthFirst, type Proviso } from "../walks.js";

/** Green is fully expanded or has only green targets, orange is reduced and on the stack, and red is the rest. */
const [GREEN, ORANGE, RED] = [1, 2, 3];

/** Evangelista and Pajault's, for liveness: an edge may lead to the stack if a fully expanded state lies between. */
export const colour: Proviso = (system) => {
  const [colours, fullBelow] = [system.column(), system.column()];
  let full = 0;
  const isWelcome = (target: number): boolean =>
    colours[target] === ORANGE ? fullBelow[target] < full : colours[target] !== RED;
  const turnGreen = (state: number): void => {
    colours[state] = GREEN;
    full++;
  };
  return depthFirst(system, {
    enter(state) {
      colours[state] = ORANGE;
      fullBelow[state] = full;
      const targets = system.reduce(state, "every", isWelcome);
      if (system.isFull(state)) turnGreen(state);
      return targets;
    },
    meet(state, target) {
      if (colours[state] !== ORANGE || colours[target] !== RED) return;
      turnGreen(state);
      return system.expandFully(state);
    },
    leave(state, targets) {
      if (system.isFull(state)) full--;
      else colours[state] = targets.every((target) => colours[target] === GREEN) ? GREEN : RED;
    },
  });
};
