import { breadthFirst, type Proviso } from "../walks.js";

/** Bošnački, Leue and Lluch Lafuente's, for safety: a set needs one target that has yet to be expanded. */
export const closed: Proviso = (system) =>
  breadthFirst(system, (state) => system.reduce(state, "some", (target) => !system.isVisited(target)));
