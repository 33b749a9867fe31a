// What an export and the engine that runs another tool on it must agree on.

import { binary, inState } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process } from "../model/model.js";
import type { Move } from "./execute.js";

/** The processes' claims of one kind, as invariants. */
export function conditionsOf(processes: readonly Process[], kind: "assertions" | "bounds"): Expr[] {
  return processes.flatMap((process) =>
    process[kind].map(({ state, condition }) => binary(inState(process.name, state), "imply", condition)),
  );
}

/** Names the moves of a step by their places in the model. */
export function movesKey({ processes }: Model, moves: readonly Move[]): string {
  return moves
    .map(({ process, transition }) => `${processes.indexOf(process)}.${process.transitions.indexOf(transition)}`)
    .join("+");
}
