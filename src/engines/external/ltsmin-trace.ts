// Reads a trace in LTSmin's `.dir` format, in which each column of a table is a file of 32-bit numbers. Its own
// `ltsmin-printtrace` mixes up the states of a trace that several ranks wrote.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { wrap } from "../../model/arithmetic.js";
import type { Model } from "../../model/model.js";
import { slotsOf, type State } from "../../model/slots.js";
import { sameState } from "../../semantics/replay.js";
import type { Clue, Trail } from "./trail.js";

/** The states come in order, and the last edge leads back to one of them. */
export function readLasso(folder: string, model: Model): Trail {
  const states = statesIn(folder, "SV-0", model);
  const targets = column(folder, "ED-0-ofs");
  const clues = targets.map(
    (target): Clue =>
      (_, next) =>
        target in states && sameState(next, states[target]),
  );
  return { clues, loop: targets.at(-1) };
}

/** Any path through the states will do. Each rank of the distributed tool writes its own, as labels and in no order. */
export function readPath(folder: string, model: Model, distributed: boolean): Trail {
  const parts: State[][] = distributed ? [] : [statesIn(folder, "SV-0", model)];
  while (distributed && existsSync(join(folder, `SL-${parts.length}-0`))) {
    parts.push(statesIn(folder, `SL-${parts.length}`, model));
  }
  const known = new Set(parts.flat().map(String));
  return { clues: Array.from(known, (): Clue => (_, next) => known.has(String(next))), unordered: true };
}

/** The plug-in keeps the low 16 bits of a value. */
function statesIn(folder: string, table: string, model: Model): State[] {
  const columns = slotsOf(model).all.map(({ kind }, slot) =>
    column(folder, `${table}-${slot}`).map((value) => (kind === "control" ? value : wrap(value, "int"))),
  );
  return (columns[0] ?? []).map((_, row) => columns.map((values) => values[row]));
}

function column(folder: string, name: string): number[] {
  const path = join(folder, name);
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  return Array.from({ length: bytes.length >> 2 }, (_, i) => bytes.readInt32BE(4 * i));
}
