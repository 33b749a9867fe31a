// Whole repairs, the heuristic beside the proved minimum.

import { basename, join } from "node:path";
import type { RepairResult } from "../src/results/repair.js";
import { beemModel, CORPUS, corpusRows, fencepost, resultOf } from "./measure.js";
import { seconds, table } from "./table.js";

interface Case {
  readonly path: string;
  readonly property: readonly [flag: string, text: string];
  readonly memory: string;
  readonly using?: string;
}

export function mutualExclusion(processes: number): string {
  return `${Array.from({ length: processes }, (_, i) => `P_${i}.CS`).join(" + ")} < 2`;
}

function exclusion(model: string, processes: number): Case[] {
  const invariant = mutualExclusion(processes);
  return ["pso", "tso"].map((memory) => ({ path: beemModel(model), property: ["--invariant", invariant], memory }));
}

export function repairs(): void {
  const known = corpusRows("relaxed/repairs.tsv").map(([model, invariant, memory, , using]): Case => {
    return { path: join(CORPUS, model), property: ["--invariant", invariant], memory, using };
  });
  const progress = "G ((P_0.p1 or P_0.p2 or P_0.p3) -> F P_0.CS)";
  const liveness: Case = {
    path: join(CORPUS, "relaxed/anderson.N2.dve"),
    property: ["--ltl", progress],
    memory: "pso",
  };
  compare([...known, liveness, ...exclusion("szymanski.1", 3)]);
}

export function fourProcesses(): void {
  compare(["peterson.4", "lamport.5", "mcs.3", "anderson.4", "szymanski.3"].flatMap((model) => exclusion(model, 4)));
}

/** The two ways to count, at the default depth of `tso`. */
export function counting(): void {
  const row = table("model", "using", "steps", "rounds", "processor", "places in the code", "rounds", "processor");
  for (const model of ["peterson.1", "lamport.1", "szymanski.1"]) {
    for (const using of ["atomic", "fence"]) {
      const figures = ["step", "code"].flatMap((count) => {
        const flags = ["--memory", "tso", "--depth", "2", "--using", using, "--count", count, "--threads", "1"];
        const limited = [...flags, "--timeout", SECONDS_ALLOWED, "--json"];
        const run = fencepost("repair", beemModel(model), "--invariant", mutualExclusion(3), ...limited);
        const result = resultOf<RepairResult>(run);
        return [sizeOf(result), result.iterations, seconds(run.processorSeconds)];
      });
      row(model, using, ...figures);
    }
  }
}

function sizeOf({ verdict, cost, lowerBound, limit }: RepairResult): string | number {
  return limit ? `${lowerBound} to ${cost ?? "?"}` : verdict === "unrepairable" ? "none" : cost!;
}

const SECONDS_ALLOWED = "30";

function compare(cases: readonly Case[]): void {
  const row = table("model", "memory", "using", "hazard", "rounds", "time", "minimum", "rounds", "time");
  for (const { path, property, memory, using = "atomic" } of cases) {
    const figures = ["hazard", "minimum"].flatMap((strategy) => {
      const flags = ["--memory", memory, "--using", using, "--strategy", strategy, "--timeout", SECONDS_ALLOWED];
      const run = fencepost("repair", path, ...property, ...flags, "--json");
      const result = resultOf<RepairResult>(run);
      return [sizeOf(result), result.iterations, seconds(run.seconds)];
    });
    row(basename(path, ".dve") + (property[0] === "--ltl" ? ", progress" : ""), memory, using, ...figures);
  }
}
