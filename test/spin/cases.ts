import { readFileSync } from "node:fs";
import fc from "fast-check";
import { ONLY_DEADLOCKS } from "../../src/analysis/order/keep.js";
import { withAutomaton, withMonitor } from "../../src/ltl/attach.js";
import { parseFormula } from "../../src/ltl/parse.js";
import type { Model } from "../../src/model/model.js";
import type { Memory } from "../../src/model/placement.js";
import type { Verdict } from "../../src/results/search.js";
import type { Query } from "../../src/semantics/trace.js";
import { parseExpression, parseModel } from "../../src/syntax/parse.js";
import { assumeFlushFairness, assumeWeakFairness } from "../../transforms/fairness/assume.js";
import { degeneralise } from "../../transforms/fairness/degeneralise.js";
import { reduce } from "../../transforms/reduction/reduce.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { corpusSource } from "../support/corpus.js";
import { source } from "../support/dve.js";
import { randomModel } from "../support/random-model.js";
import { stateGraph } from "../support/state-graph.js";

const load = (path: string) =>
  parseModel(path.startsWith("fixtures/") ? source(readFileSync(path, "utf8")) : corpusSource(path));
const MUTEX = "P_0.CS + P_1.CS < 2";

export interface Case extends Partial<Query> {
  name: string;
  model: Model;
  /** Where it is known beforehand. */
  verdict?: Verdict;
}

const beem = [
  ...["peterson", "sorter", "brp2", "train-gate", "synapse", "pgm_protocol"].map((name) => `beem/models/${name}.1.dve`),
  ...["peterson.1.prop2", "peterson.1.prop4", "iprotocol.1.prop4"].map((name) => `beem/props/${name}.dve`),
].map((name): Case => ({ name, model: load(name), deadlock: name.includes("models") }));

function lock(name: string, memory: Memory, depth: number, reduced: boolean): Case {
  const buffered = insertBuffers(load(`fixtures/${name}.dve`), { memory, depth });
  const invariants = [parseExpression(source(MUTEX), buffered.source)];
  const keep = { observed: invariants, deadlock: false, errors: true, bounds: false };
  return {
    name: `${name} under ${memory} at depth ${depth}${reduced ? ", reduced" : ""}`,
    model: reduce(buffered, reduced ? ["slice", "dead", "static", "stale"] : [], keep).model,
    invariants,
    verdict: memory === "sc" ? "holds" : "violated",
  };
}

function protocol(name: string): Case {
  const buffered = insertBuffers(load(`fixtures/reduction/${name}.dve`), { memory: "sc", depth: 1 });
  return {
    name: `${name}, reduced`,
    model: reduce(buffered, ["dead", "static"], ONLY_DEADLOCKS).model,
    deadlock: true,
  };
}

function progress(memory: Memory, depth: number, weak: boolean): Case {
  const { model, queues } = insertBuffers(load("fixtures/peterson.dve"), { memory, depth });
  const fair = assumeFlushFairness(withAutomaton(model, formulaOf("G (P_0.wait -> F P_0.CS)", model)), queues);
  return {
    name: `progress under ${memory} at depth ${depth}${weak ? ", weakly fair" : ""}`,
    model: degeneralise(weak ? assumeWeakFairness(fair, model) : fair),
  };
}

function formulaOf(text: string, model: Model) {
  return parseFormula(source(text), model).formula;
}

const smallWithChannels = fc
  .oneof(...[false, true].map((property) => randomModel({ assertions: !property, property })))
  .filter((model) => model.channels.length > 0 && (stateGraph(model)?.states.length ?? 0) > 10);
const random = fc.sample(smallWithChannels, 12).map((model, i): Case => ({ name: `random model ${i}`, model }));

const dve = (text: string, property = "") => parseModel(source(`${text} system async ${property};`));
const ending = (declarations: string, effect: string, claim: string) =>
  `${declarations} process P { state s, t; init s; assert t: ${claim}; trans s -> t { effect ${effect}; }; }`;

const CORNERS: [string, string, Verdict][] = [
  [
    "names",
    `byte do, linux, now, a$b = 1, a#b = 2, P_x; process P { byte x = 3; state accept_all, end; init accept_all;
       assert end: a$b + a#b + x + P_x == 6; trans accept_all -> end { effect do = linux, now = 1; }; }
       process never { state od; init od; }`,
    "holds",
  ],
  [
    "operators",
    ending(
      "int x = -7, y = 33;",
      "x = - -x",
      "not (1 or 0 and 0) and (1 | 2 & 4) == 0 and x / 2 == -3 and 1 << y == 2 and not not ~x and (0 imply 1 / 0)",
    ),
    "holds",
  ],
  [
    "large and constant arrays",
    ending(
      "int a[20000] = {-5, 7}; const byte k[3] = {1, 2}; byte i = 2;",
      "a[19999] = a[0]",
      "a[19999] == -5 and a[2] + k[i] == 0",
    ),
    "holds",
  ],
  ["an array as its own index", ending("byte a[2] = {1};", "a[a[a[1]]] = a[a[1]] + 1", "a[a[0]] == 2"), "holds"],
  ["a long effect", ending("int x;", Array(900).fill("x = x + 1").join(), "x == 900"), "holds"],
  [
    "the order within a rendezvous",
    `byte i, a[2], x; channel {byte, int} c[0];
       process S { state s, t; init s; assert t: i == 1 and a[0] == 3 and x == 2;
         trans s -> t { sync c!{257, 65538 + i}; effect x = R.t + 1; }; }
       process R { byte y; state s, t; init s; assert t: y == 1; trans s -> t { sync c?{i, a[i]}; effect y = 1 + S.t; }; }`,
    "holds",
  ],
  [
    "a conflict in a rendezvous",
    `byte x; channel c; process S { state s; init s; trans s -> s { sync c!; effect x = 1; }; }
       process R { state s; init s; trans s -> s { sync c?; effect x = 1; }; }`,
    "violated",
  ],
  ["a guard that fails", `byte x; process P { state s; init s; trans s -> s { guard 1 % x == 5; }; }`, "violated"],
];

const ONCE = "byte x; process P { state s, t; init s; trans s -> t { effect x = 1; }; }";
const PROPERTIES = [
  [
    "stutters at a deadlock",
    `${ONCE} process N { state q, r; init q; accept r; trans q -> q {}, q -> r { guard x and N.q; }, r -> r {}; }`,
  ],
  [
    "runs its effects after the system's",
    `${ONCE} process N { byte n; state q, r; init q; accept r;
       trans q -> q { guard n < 3; effect n = n + x; }, q -> r { guard n == 3; }, r -> r {}; }`,
  ],
  [
    "receives",
    `byte x; channel c; process P { state s; init s; trans s -> s { sync c!; effect x = 1 - x; }; }
       process N { state q, r; init q; accept r; trans q -> q {}, q -> r { sync c?; }, r -> q { guard x; sync c?; }; }`,
  ],
];

const once = dve(ONCE);

export const CASES: Case[] = [
  ...beem,
  lock("peterson", "sc", 1, false),
  lock("peterson", "pso", 1, false),
  lock("peterson", "tso", 2, false),
  lock("dekker", "pso", 2, false),
  lock("anderson", "tso", 2, false),
  lock("peterson", "pso", 1, true),
  lock("dekker", "tso", 2, true),
  lock("bakery", "sc", 1, true),
  ...["sort.4", "leader.4", "arbiter.4"].map(protocol),
  progress("pso", 1, false),
  progress("tso", 2, true),
  ...random,
  ...CORNERS.map(([name, text, verdict]) => ({ name, model: dve(text), verdict })),
  ...PROPERTIES.map(([name, text]): Case => ({
    name: `a property process that ${name}`,
    model: dve(text, "property N"),
    verdict: "violated",
  })),
  { name: "a monitor", model: withMonitor(once, formulaOf("G (x -> X !x)", once)), verdict: "violated" },
  { name: "a claim that ends at once", model: withAutomaton(once, formulaOf("F P.s", once)), verdict: "holds" },
];
