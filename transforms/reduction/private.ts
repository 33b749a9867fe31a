import { type Keep, mayStarvePartner, partialOrderObstacle } from "../../src/analysis/order/keep.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process } from "../../src/model/model.js";
import { expressions, subexpressions, targets } from "../../src/model/traverse.js";

/**
 * The globals that one process writes and nobody else mentions. A process always sees its own newest store, so they
 * need no buffer. Under TSO their stores then take no room in the queue, which may let through a real behaviour that
 * the depth would have hidden.
 */
export function privateGlobals(model: Model, keep: Keep): Set<string> {
  // A property that counts steps would miss the flushes.
  if (partialOrderObstacle(model, keep)) return new Set();
  const watchers = [...keep.observed, ...model.acceptance.map(({ states }) => states)];
  const taken = globalsIn([...watchers, ...(model.property ? mentions(model.property) : [])]);
  const alone = new Set<string>();
  for (const process of model.processes) {
    const written = globalsIn(process.transitions.flatMap(targets).map((target) => ({ ...target, index: undefined })));
    const needsBuffers = mayStarvePartner(model, keep, process);
    for (const name of globalsIn(mentions(process))) {
      if (taken.has(name)) alone.delete(name);
      else if (written.has(name) && !needsBuffers) alone.add(name);
      taken.add(name);
    }
  }
  return alone;
}

function mentions({ transitions, assertions }: Process): Expr[] {
  const claimed = assertions.map(({ condition }) => condition);
  return [...transitions.flatMap(expressions), ...transitions.flatMap(targets), ...claimed];
}

function globalsIn(exprs: readonly Expr[]): Set<string> {
  const nodes = exprs.flatMap((expr) => subexpressions(expr));
  return new Set(nodes.flatMap((node) => (node.kind === "variable" && node.process === undefined ? [node.name] : [])));
}
