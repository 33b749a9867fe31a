import { type Limit, limitOf, phase } from "../../model/phase.js";
import type { State } from "../../model/slots.js";
import type { Counts } from "../../results/search.js";
import { brokenClaim } from "../../semantics/claims.js";
import { Fault, type Interpreter } from "../../semantics/interpreter.js";
import type { Limits } from "../budget.js";
import type { Engine, Job } from "../engine.js";
import { ampleSets } from "./ample.js";
import { timedRun } from "./delays.js";
import { ZoneGraph } from "./graph.js";
import { Network } from "./network.js";
import { beyondZones, type ZoneOptions } from "./options.js";
import { type Visitor, ZoneSearch } from "./search.js";
import { GLOBAL_TIME, localTime, suitedTime } from "./timelines.js";

/** A search with ample sets need not end, so it has a limit even if the user sets none. */
const MOST_WHOLE_ZONES = 20_000;

export const zones: Engine<ZoneOptions> = {
  takesClocks: true,
  takesAcceptanceSets: () => true,

  refusal({ model, query, order }, _, options) {
    if (order && options.zones === "global") return "ample sets need local zones, since global time couples all steps";
    return beyondZones({ temporal: !!model.property, deadlock: query.deadlock });
  },

  async search(job, budget, options) {
    const search = await prepare(job, budget, options);
    const { graph } = search;
    const state = (one: State): boolean => !!brokenClaim(graph.interpreter, job.query.invariants, one);
    const { path, ...counts } = await finish(search, { state, failure: () => true });
    if (!path) return { ...counts, verdict: counts.limit ? "inconclusive" : "holds", findings: [] };
    const steps = await phase("building the trace", budget, () => timedRun(graph, path));
    return { ...counts, verdict: "violated", findings: [{ states: [], steps }] };
  },

  async count(job, budget, options) {
    const search = await prepare(job, budget, options);
    let error = false;
    const counts = await finish(search, { failure: () => !(error = true) });
    const stuck = counts.limit ? 0 : [...search.places.values()].filter(({ live }) => !live).length;
    const [states, deadlocks] = [counts.states + Number(error), stuck + Number(error)];
    return { ...counts, states, deadlocks, error, discreteStates: search.places.size + Number(error) };
  },
};

function prepare({ model, query, order }: Job, budget: Limits, { zones: kind }: ZoneOptions): Promise<ZoneSearch> {
  return phase("finding timelines", budget, () => {
    const observed = order && new Network(model, localTime(model, query.invariants));
    const ample = observed && ampleSets(observed);
    if (ample) {
      const limits = { ...budget, maxStates: budget.maxStates ?? MOST_WHOLE_ZONES };
      return new ZoneSearch(new ZoneGraph(observed), limits, { ample });
    }
    const timelines = kind === "global" ? GLOBAL_TIME : kind === "local" ? localTime(model) : suitedTime(model);
    return new ZoneSearch(new ZoneGraph(new Network(model, timelines)), budget);
  });
}

async function finish(search: ZoneSearch, visitor: Visitor): Promise<Counts & { path?: number[] }> {
  const { interpreter, network } = search.graph;
  let boundMet = false;
  let limit: Limit | undefined;
  const state = (one: State): boolean => {
    boundMet ||= breaksBound(interpreter, one);
    return !!visitor.state?.(one);
  };
  const path = await search.run({ ...visitor, state }).catch((thrown: unknown) => void (limit = limitOf(thrown)));
  const kind = network.timelines === GLOBAL_TIME ? "global" : "local";
  return { states: search.zones, transitions: search.transitions, boundMet, limit, path, zones: kind };
}

function breaksBound(interpreter: Interpreter, state: State): boolean {
  return interpreter.model.processes.some((process) =>
    process.bounds.some(({ state: at, condition }) => {
      const value = at !== interpreter.controlState(process, state) || interpreter.evaluate(condition, state);
      return !value || value instanceof Fault;
    }),
  );
}
