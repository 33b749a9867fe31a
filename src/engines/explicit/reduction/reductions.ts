// The three ways to put a choice to work in a search.

import { error, InputError } from "../../../model/diagnostic.js";
import type { Expr } from "../../../model/expression.js";
import type { SearchReduction } from "../session.js";
import { Lookout, Sighting } from "./lookout.js";
import { closed } from "./provisos/closed.js";
import { colour } from "./provisos/colour.js";
import { fragmented } from "./provisos/fragmented.js";
import { level } from "./provisos/level.js";
import { phases } from "./provisos/phases.js";
import { safe } from "./provisos/safe.js";
import { stack } from "./provisos/stack.js";
import { topological } from "./provisos/topological.js";
import { type Choice, choosingFilter } from "./selection.js";
import { skippingFilter } from "./selective.js";
import { openSystem, SystemGraph } from "./system-graph.js";
import type { Proviso } from "./walks.js";

const PROVISOS = { stack, safe, colour, fragmented, level, closed, topological, phases } satisfies Record<
  string,
  Proviso
>;

/** For when no proviso is needed, or the sticky moves break every cycle. It runs on all threads. */
export function byStateAlone(conditions: readonly Expr[], choice: Choice): SearchReduction {
  return { conditions, choice, prepare: async () => (machine) => choosingFilter(choice, machine) };
}

/** `onTheFly` is a choice that needs no proviso, under which scouts look for an early violation. */
export function underProviso(
  conditions: readonly Expr[],
  choice: Choice,
  name: keyof typeof PROVISOS,
  onTheFly: Choice,
): Required<Omit<SearchReduction, "choice">> {
  const recording = (lookout?: Lookout): Omit<SearchReduction, "choice"> => ({
    conditions: [],
    async prepare(session, query) {
      // A product need not come to every state of the system.
      const watched = session.model.property ? undefined : query;
      const system = new SystemGraph(session, openSystem(session, conditions, watched), choice, watched);
      let cutShort: SystemGraph | undefined = system;
      session.track(() => ({
        states: cutShort?.states ?? 0,
        transitions: cutShort?.transitions ?? 0,
        boundMet: false,
      }));
      for (const depth of PROVISOS[name](system)) {
        await lookout?.look(session, system);
        await session.budget.check({ states: system.states, transitions: system.transitions, depth });
      }
      cutShort = undefined;
      return (machine) => system.filterFor(machine);
    },
  });
  return {
    ...recording(),
    conduct: (search) =>
      search({ reduction: recording(new Lookout(search, [undefined, byStateAlone(conditions, onTheFly)])) }).catch(
        (thrown: unknown) => {
          if (!(thrown instanceof Sighting)) throw thrown;
          return thrown.result;
        },
      ),
  };
}

/** It skips states, so its paths cannot be replayed. Twophase finds the violation again, and skips none. */
export function withSelectiveCaching(conditions: readonly Expr[], choice: Choice, onTheFly: Choice): SearchReduction {
  return {
    conditions: [],
    async conduct(search) {
      const result = await search({});
      return result.verdict === "violated"
        ? underProviso(conditions, choice, "phases", onTheFly).conduct(search)
        : result;
    },
    async prepare(session, query) {
      if (session.model.variables.some(({ origin }) => origin?.role === "fairness")) {
        const message = "selective caching skips the states in which this cycle search would notice fair steps";
        throw new InputError(
          error("unsound-reduction", message, undefined, "--algorithm auto reads them from the edges"),
        );
      }
      const system = openSystem(session, conditions, query);
      return (machine) => skippingFilter(choice, system, machine);
    },
  };
}
