import { assign, binary, literal, localRef, strengthenGuard, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";

/**
 * Keeps only the runs in which at most so many of the user's processes ever move, or one more by a rendezvous. Most
 * wrong placements already fail between two. The result stops where the model would not, so only its finite runs count.
 */
export function withFewMoving(model: Model, most: number): Model {
  const name = freshNames(model)("moved");
  const users = model.processes.filter(isUsers);
  const moved = { name, type: "byte", constant: false, array: false, initial: [0] } as const;
  return mapProcesses(model, (process) => {
    if (!users.includes(process)) return process;
    const others = users.filter((other) => other !== process).map((other): Expr => localRef(other.name, name));
    const own = localRef(process.name, name);
    const room = binary(
      own,
      "or",
      binary(
        others.reduce((a, b) => binary(a, "+", b), literal(0)),
        "<",
        literal(most),
      ),
    );
    return mapTransitions({ ...process, variables: [...process.variables, moved] }, (transition) =>
      transition.from === process.initial
        ? strengthenGuard({ ...transition, effect: [...transition.effect, assign(own, TRUE)] }, room)
        : transition,
    );
  });
}

function isUsers({ transitions }: Process): boolean {
  return transitions.some(({ origin }) => origin.kind === "user");
}
