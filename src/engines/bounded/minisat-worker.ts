// Drives the build of MiniSat in the package logic-solver. Its own wrapper keeps a copy of every clause and fixes the
// heap at 64 MB, so we call the compiled functions.

import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import type { Reply, Request } from "./minisat.js";
import type { Question } from "./solver.js";

interface Instance {
  readonly HEAP32: Int32Array;
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(address: number): void;
  _createTheSolver(): void;
  _ensureVar(variable: number): void;
  _addClause(address: number): number;
  _solveAssuming(variable: number): number;
  _getSolution(): number;
}

/** Emscripten reads its settings from `Module`, which this build declares where no caller can reach it. */
const source = readFileSync(workerData as string, "latin1").replace("var Module;", "var Module = arguments[0];");
const instantiate = runInThisContext(`(function () { ${source}\n return C_MINISAT; })()`) as (
  settings: object,
) => Instance;

const HEAP_UNIT = 2 ** 24;
const MINISAT_TRUE = 0;

function create(heapBytes: number): Instance {
  const silent = (): void => {};
  const TOTAL_MEMORY = HEAP_UNIT * Math.max(1, Math.floor(heapBytes / HEAP_UNIT));
  const instance = instantiate({ TOTAL_MEMORY, print: silent, printErr: silent });
  instance._createTheSolver();
  return instance;
}

function solve(solver: Instance, { clauses, variables, goal }: Question): Reply {
  solver._ensureVar(variables);
  const address = solver._malloc(clauses.byteLength);
  solver.HEAP32.set(clauses, address / 4);
  for (let start = 0; start < clauses.length; start = clauses.indexOf(0, start) + 1) {
    solver._addClause(address + 4 * start);
  }
  solver._free(address);
  if (!solver._solveAssuming(goal)) return "unsatisfiable";
  const first = solver._getSolution();
  return solver.HEAPU8.slice(first - 1, first + variables).map((value) => Number(value === MINISAT_TRUE));
}

let solver: Instance | undefined;

parentPort!.on("message", (request: Request) => {
  if (request === "release") solver = undefined;
  else if ("heapBytes" in request) solver = create(request.heapBytes);
  else parentPort!.postMessage(withinHeap(() => solve(solver!, request)));
});

/** The compiled code throws only strings, and only when its heap is full. */
function withinHeap(work: () => Reply): Reply {
  try {
    return work();
  } catch (thrown) {
    if (typeof thrown === "string") return "memory";
    throw thrown;
  }
}
