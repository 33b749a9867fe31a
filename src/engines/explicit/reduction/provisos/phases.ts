import { depthFirst, type Proviso } from "../walks.js";

/**
 * Nalumasu and Gopalakrishnan's Twophase. The first phase follows ample sets wherever they lead, until no actor has one
 * or it comes back to a state of its own path. The second phase expands that state fully.
 */
export const phases: Proviso = (system) => {
  const onPath = system.column();
  const waiting = [0];
  const secondPhase = (targets: readonly number[]): number[] => {
    for (const target of targets) waiting.push(target);
    return [];
  };
  const enter = (state: number): number[] => {
    onPath[state] = 1;
    const targets = system.reduce(state, "every", () => true);
    return system.isFull(state) ? secondPhase(targets) : targets;
  };
  const meet = (_: number, target: number): void => {
    if (onPath[target] && !system.isFull(target)) secondPhase(system.expandFully(target));
  };
  return depthFirst(system, { enter, meet, leave: (state) => void (onPath[state] = 0) }, waiting);
};
