import { readdirSync, rmSync } from "node:fs";
import { error, InputError } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import { figure, type Figures } from "../../results/search.js";
import type { Query } from "../../semantics/trace.js";
import { driving } from "./engine.js";
import { FULL, type Run, withGrowingTable, withWorkers } from "./ltsmin-multicore.js";
import { readLasso, readPath } from "./ltsmin-trace.js";
import type { Backend, ExternalOptions } from "./options.js";
import { locate, wordsOf } from "./programs.js";
import { figuresIn, NO_QUERY, ToolFailure } from "./tool.js";
import type { Manner, Workspace } from "./workspace.js";

const ADVICE = "build LTSmin from github.com/utwente-fmt/ltsmin, with MPI for pins2lts-dist, and put it on the PATH";

interface Dialect {
  /** How it looks for unsafe states, and for cycles if it can. */
  readonly reach: readonly string[];
  readonly cycles?: readonly string[];
  /** The line with the states and the transitions, which it prints only at its end. */
  readonly total: RegExp;
  /** What says that it found nothing, if its exit code does not. */
  readonly clean?: RegExp;
  /** What makes it far faster, but reorders the slots. A search that finds something is made again for its trace. */
  readonly tuning?: readonly string[];
}

const DIALECTS: Readonly<Record<Backend, Dialect>> = {
  mc: { reach: ["--strategy=bfs"], cycles: ["--strategy=cndfs"], total: /: Explored (\d+) states (\d+) transitions/ },
  seq: {
    reach: ["--strategy=dfs"],
    cycles: ["--strategy=scc"],
    total: /: state space \d+ levels, (\d+) states (\d+) transitions/,
  },
  sym: {
    reach: ["--precise", "--type=dir"],
    tuning: ["--saturation=sat-like", "--order=chain-prev", "--save-sat-levels", "--regroup=f,hf"],
    total: /: state space has precisely (\d+) states/,
  },
  dist: {
    reach: ["--mpi"],
    total: /: state space has \d+ levels (\d+) states (\d+) transitions/,
    clean: /Invariant violations: 0$/m,
  },
};

const FOUND =
  /Accepting cycle FOUND|Error action.*found|found action|deadlock found|deadlock \(\) found|: deadlock: \d|Invariant violations: [1-9]/i;

function backendOf({ backend, launcher }: ExternalOptions): Backend {
  return backend ?? (launcher === undefined ? "mc" : "dist");
}

export const ltsmin = driving("LTSmin", {
  refusal(cycles, options) {
    const backend = backendOf(options);
    if (options.launcher !== undefined && backend !== "dist") return `pins2lts-${backend} takes no launcher`;
    if (!cycles || DIALECTS[backend].cycles) return undefined;
    return `pins2lts-${backend} ignores the accepting cycles of a property process, so it cannot decide liveness; the back ends mc and seq can`;
  },

  async search(question, workspace) {
    const { model, cycles, deadlock } = question;
    const backend = backendOf(workspace.options);
    const { cycles: nested, total, clean = total, tuning } = DIALECTS[backend];
    const trace = `--trace=${workspace.path(backend === "sym" ? "trace" : "trace.dir")}`;
    const run = await prepare(model, question, workspace, backend === "dist");
    let output = "";
    for (const aims of cycles ? [nested!] : aimsOf(backend, deadlock)) {
      output = await run([...aims, ...(tuning ?? [trace])]);
      if (!FOUND.test(output)) {
        if (!(cycles ? /Empty product with LTL/ : clean).test(output))
          throw new ToolFailure("it gave no verdict", output);
        workspace.within(totals(output, total));
        continue;
      }
      if (tuning) output = await run([...aims, trace]);
      const [name] = traces(workspace);
      if (!name) throw new ToolFailure("it wrote no trace", output);
      const folder = workspace.path(name);
      const figures = total.test(output) ? totals(output, total) : workspace.figures;
      return { ...figures, trail: cycles ? readLasso(folder, model) : readPath(folder, model, backend === "dist") };
    }
    return totals(output, total);
  },

  async count(model, workspace) {
    const backend = backendOf(workspace.options);
    // The symbolic tool counts only states.
    const symbolic = backend === "sym";
    const run = await prepare(model, NO_QUERY, workspace, false);
    const { total, tuning = [] } = DIALECTS[backend];
    const outputs: string[] = [];
    for (const aims of aimsOf(backend, !symbolic)) outputs.push(await run([...aims, ...tuning, "--no-exit"]));
    const figures = totals(outputs[0], total);
    const error = symbolic ? FOUND.test(outputs[0]) : figuresIn(outputs[0], /Error actions: (\d+)$/)[0] > 0;
    const [stuck] = symbolic ? [NaN] : figuresIn(outputs.at(-1)!, /Deadlocks: (\d+)$/);
    const states = figure("states", BigInt(figures.statesExact ?? figures.states) + BigInt(error));
    return { ...figures, ...states, deadlocks: stuck + Number(error), error };
  },
});

/** The flags of each search for unsafe states. Asked for both at once, the sequential tool overlooks deadlocks. */
function aimsOf(backend: Backend, deadlock: boolean): string[][] {
  const aims = ["--action=error", ...(deadlock ? ["--deadlock"] : [])];
  return (backend === "seq" ? aims.map((aim) => [aim]) : [aims]).map((some) => [...DIALECTS[backend].reach, ...some]);
}

/** Builds the plug-in, and returns what runs the tool on it. */
async function prepare(model: Model, query: Query, workspace: Workspace, firstOnly: boolean): Promise<Run> {
  const { options } = workspace;
  const backend = backendOf(options);
  const command = [...launcherOf(options), locate(`pins2lts-${backend}`, ADVICE)];
  await workspace.write("model.c", "pins", model, query);
  await workspace.compile("-shared", "-fPIC", ...(firstOnly ? ["-DFIRST_ONLY"] : []), "-o", "model.so", "model.c");

  const manner: Manner = {
    role: options.launcher === undefined ? "search" : "launcher",
    progress: /(?:levels|explored) ~?(\d+) states ~?(\d+) transitions/,
    exhausted: /out of memory|realloc \w+ failed/i,
    enough: FULL,
    // Code 1 goes with a violation, but a launcher also ends with it when it has lost a rank.
    excuse:
      backend === "dist" ? undefined : { endings: [1], output: new RegExp(`${FOUND.source}|Error actions: `, "i") },
  };
  const run: Run = (flags) => {
    for (const name of traces(workspace)) rmSync(workspace.path(name), { recursive: true });
    return workspace.run([...command, ...flags, workspace.path("model.so")], manner);
  };
  return backend === "mc" ? withGrowingTable(workspace, withWorkers(workspace, run)) : run;
}

function launcherOf({ launcher }: ExternalOptions): string[] {
  if (launcher === undefined) return [];
  const [program, ...args] = wordsOf(launcher);
  if (!program) throw new InputError(error("bad-option", "the launcher is empty", undefined, "try 'mpirun -n 4'"));
  return [locate(program, "install MPI, as with `apt install openmpi-bin`, or load your cluster's module"), ...args];
}

function totals(output: string, total: RegExp): Figures {
  const [, transitions = NaN] = figuresIn(output, total);
  return { ...figure("states", BigInt(total.exec(output)![1])), transitions };
}

function traces(workspace: Workspace): string[] {
  return readdirSync(workspace.path("")).filter((name) => name.startsWith("trace"));
}
