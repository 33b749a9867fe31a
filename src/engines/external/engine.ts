// Makes an engine of another program: puts the job to it as plain questions, and believes no trail that does not replay.

import { candidateStates } from "../../analysis/recurrence.js";
import { warning } from "../../model/diagnostic.js";
import type { Model, Process } from "../../model/model.js";
import { type Limit, limitOf, phase } from "../../model/phase.js";
import { allProcesses, mapProcesses } from "../../model/traverse.js";
import type { Figures, SearchResult } from "../../results/search.js";
import { conditionsOf } from "../../semantics/conditions.js";
import { Interpreter } from "../../semantics/interpreter.js";
import type { Finding } from "../../semantics/trace.js";
import type { Engine, Job } from "../engine.js";
import type { ExternalOptions } from "./options.js";
import { NO_QUERY, type Question, type Tool, ToolFailure } from "./tool.js";
import { follow, isUnsafe } from "./trail.js";
import { Workspace } from "./workspace.js";

const LINES_SHOWN = 8;

export function driving(name: string, tool: Tool): Engine<ExternalOptions> {
  /** Anything but a limit or a failure of the tool is thrown on. */
  function limitFor(thrown: unknown, { onWarning }: ExternalOptions): Limit {
    if (!(thrown instanceof ToolFailure)) return limitOf(thrown);
    const lines = thrown.output.split("\n").filter((line) => /\w/.test(line));
    const tail = lines.slice(-LINES_SHOWN).map((line) => `\n    ${line.replace(/\p{Cc}/gu, " ").slice(0, 200)}`);
    const hint = tail.length > 0 ? `its output ended with${tail.join("")}` : undefined;
    onWarning?.(warning("tool-failed", `${name} gave no answer: ${thrown.message}`, undefined, hint));
    return "tool";
  }

  return {
    takesAcceptanceSets: () => false,

    refusal({ model, query, order, branching }, aim, options) {
      if (branching) return `${name} is not asked about CTL; the symbolic engine decides it`;
      if (order)
        return `${name} cannot apply "${order.method}", which acts during our own search; "static" can be given`;
      if (query.deadlock && model.property) return `${name} sees no deadlock beside a property process`;
      return tool.refusal(aim === "search" && hasCycles(model), options);
    },

    async search(job, budget, options) {
      const workspace = new Workspace(job.print!, budget, options);
      try {
        return await workspace.use(() => decide(tool, job, workspace));
      } catch (thrown) {
        const limit = limitFor(thrown, options);
        return { verdict: "inconclusive", ...workspace.figures, boundMet: false, findings: [], limit };
      }
    },

    async count({ model, print }, budget, options) {
      const workspace = new Workspace(print!, budget, options);
      try {
        const count = await workspace.use(async () => workspace.within(await tool.count(bare(model), workspace)));
        return { ...count, boundMet: false };
      } catch (thrown) {
        const limit = limitFor(thrown, options);
        return { ...workspace.figures, deadlocks: 0, error: false, boundMet: false, limit };
      }
    },
  };
}

/**
 * The bounds are first asked for as invariants, so one search gives an exact "holds". If a bound is what breaks, the
 * search is made again without them.
 */
async function decide(tool: Tool, { model: whole, query }: Job, workspace: Workspace): Promise<SearchResult> {
  const model = bare(whole);
  const ask = async (question: Question): Promise<Figures & { finding?: Finding }> => {
    const { trail, ...figures } = await tool.search(question, workspace);
    if (!trail) return workspace.within(figures);
    const finding = await phase("rebuilding the trace", workspace.limits, () => follow(model, question, trail));
    if (!finding) throw new ToolFailure("its trace is no run to a violation");
    return { ...figures, finding };
  };
  const result = ({ finding, ...figures }: Awaited<ReturnType<typeof ask>>, boundMet: boolean): SearchResult => ({
    verdict: finding ? "violated" : "holds",
    ...figures,
    boundMet,
    findings: finding ? [finding] : [],
  });

  const lasso = hasCycles(model) ? await ask({ model, ...NO_QUERY, cycles: true }) : undefined;
  if (lasso?.finding) return result(lasso, false);
  const invariants = [...query.invariants, ...conditionsOf(allProcesses(whole), "assertions")];
  const safety = { model, invariants, deadlock: query.deadlock, cycles: false };
  const first = await ask({ ...safety, invariants: [...invariants, ...conditionsOf(whole.processes, "bounds")] });
  const boundMet = !!first.finding && !isUnsafe(new Interpreter(model), safety, first.finding.states.at(-1)!);
  return result(boundMet ? await ask(safety) : first, boundMet);
}

function hasCycles({ property }: Model): boolean {
  return property !== undefined && candidateStates(property).size > 0;
}

function bare(model: Model): Model {
  const strip = (process: Process): Process => ({ ...process, assertions: [], bounds: [] });
  return { ...mapProcesses(model, strip), property: model.property && strip(model.property) };
}
