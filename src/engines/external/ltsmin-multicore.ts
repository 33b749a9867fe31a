// The two reasons for which a search of LTSmin's multi-core tool has to start again.

import { availableParallelism } from "node:os";
import { LimitReached } from "../../model/phase.js";
import { ToolFailure } from "./tool.js";
import type { Workspace } from "./workspace.js";

/** Runs the tool with these flags, and returns what it printed. */
export type Run = (flags: readonly string[]) => Promise<string>;

export const FULL = /full! Change -s/;
const TWO_TRACES = /Writing trace[^]*Writing trace/;

const TABLE = { firstBits: 22, moreBits: 4, fewestBits: 12, ratio: 2, bytesPerEntry: 28, entriesPerState: 64 };
const MOST_WORKERS = 64;

/** Its table cannot grow, so a search that fills it gets a larger one. */
export function withGrowingTable({ limits, memory }: Workspace, run: Run): Run {
  const [affordable, needed] = [memory / TABLE.bytesPerEntry, TABLE.entriesPerState * (limits.maxStates ?? Infinity)];
  const mostBits = Math.max(TABLE.fewestBits, Math.floor(Math.log2(Math.min(affordable, needed))));
  return async (flags) => {
    let [bits, ratio] = [Math.min(TABLE.firstBits, mostBits), TABLE.ratio];
    for (;;) {
      const output = await run([...flags, `--size=${bits}`, `--ratio=${ratio}`]);
      if (!FULL.test(output)) return output;
      // At first the leaves of its tree get less room than the roots, which does not suit every model.
      if (ratio > 0 && /lea(f|ve)s table full/.test(output)) ratio = 0;
      else if (bits < mostBits) bits = Math.min(bits + TABLE.moreBits, mostBits);
      else throw new LimitReached(needed < affordable ? "states" : "memory");
    }
  };
}

/** Workers that find a violation at the same moment write over each other's trace, or crash. One then searches alone. */
export function withWorkers({ options }: Workspace, run: Run): Run {
  const workers = Math.min(options.threads ?? availableParallelism(), MOST_WORKERS);
  return async (flags) => {
    if (workers > 1) {
      const output = await run([...flags, `--procs=${workers}`]).catch((thrown: unknown) => {
        if (thrown instanceof ToolFailure && TWO_TRACES.test(thrown.output)) return thrown.output;
        throw thrown;
      });
      if (!TWO_TRACES.test(output)) return output;
    }
    return run([...flags, "--procs=1"]);
  };
}
