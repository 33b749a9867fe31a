// DiVinE's interpreter never wraps a store, and its compiler skips the cast of a typed rendezvous channel.
import type { Expr } from "../../model/expression.js";
import type { Channel, Model, Sync, Type } from "../../model/model.js";
import { receivedBy } from "../../model/transfer.js";
import { mapTransitions } from "../../model/traverse.js";
import { mapEveryProcess, transitionsOf } from "./map-model.js";
import { Values } from "./values.js";

export function spellOutCasts(model: Model): Model {
  const values = new Values(model);
  const wraps = model.overflow === "wrap";
  const rendezvous = new Map(model.channels.filter(({ capacity }) => capacity === 0).map((one) => [one.name, one]));
  const intoInt = new Set(
    transitionsOf(model).flatMap((transition) =>
      receivedBy(transition).map(
        (target, field) => values.typeOf(target) === "int" && `${transition.sync!.channel} ${field}`,
      ),
    ),
  );

  function castSent({ name, types }: Channel, value: Expr, field: number): Expr {
    const widest: Type = intoInt.has(`${name} ${field}`) ? "int" : "byte";
    if (types?.[field] === "byte") return widest === "int" ? values.cast(value, "byte") : value;
    return wraps ? values.cast(value, widest) : value;
  }
  function castSync(sync?: Sync): Sync | undefined {
    if (sync?.kind !== "send" || !rendezvous.has(sync.channel)) return sync;
    return {
      ...sync,
      values: sync.values.map((value, field) => castSent(rendezvous.get(sync.channel)!, value, field)),
    };
  }
  return mapEveryProcess(model, (process) =>
    mapTransitions(process, (transition) => ({
      ...transition,
      sync: castSync(transition.sync),
      effect: transition.effect.map((step) =>
        wraps ? { ...step, value: values.cast(step.value, values.typeOf(step.target)) } : step,
      ),
    })),
  );
}
