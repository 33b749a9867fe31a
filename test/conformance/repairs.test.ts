import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { corpusPath, corpusTable, FULL } from "../support/corpus.js";

const MUTEX = ["--invariant", "P_0.CS + P_1.CS + P_2.CS < 2"];
const folder = mkdtempSync(join(tmpdir(), "fencepost-"));
const placement = join(folder, "placement");
afterAll(() => rmSync(folder, { recursive: true }));

function fencepost(command: string, model: string, ...options: string[]) {
  const { status, stdout } = spawnSync(
    process.execPath,
    ["dist/cli.cjs", command, corpusPath(model), "--json", ...options],
    { encoding: "utf8" },
  );
  return { status, ...JSON.parse(stdout) };
}

/** Repairs, and checks the placement file on its own, without reductions. */
function repaired(model: string, problem: string[], ...options: string[]) {
  const result = fencepost("repair", model, ...problem, ...options, "-o", placement);
  expect(result).toMatchObject({ status: 0, verdict: "repaired" });
  expect(fencepost("check", model, ...problem, "--placement", placement, "--reduce", "none").verdict).toBe("holds");
  return { size: result.placement.length, minimum: result.minimum };
}

it.each(corpusTable("relaxed/repairs.tsv"))("$model under $memory using $using: $minimum", (row) => {
  const problem = ["--invariant", row.invariant, "--memory", row.memory, "--depth", row.depth];
  if (row.minimum === "unrepairable") {
    const result = fencepost("repair", row.model, ...problem, "--using", row.using);
    expect(result).toMatchObject({ status: 1, verdict: "unrepairable", obstacle: { reason: "fences" } });
  } else {
    expect(repaired(row.model, problem, "--using", row.using)).toEqual({ size: Number(row.minimum), minimum: true });
  }
});

it("leaves mcs.1 with a deadlock, unless that is asked for too", () => {
  const [model, problem] = ["beem/models/mcs.1.dve", [...MUTEX, "--memory", "tso"]];
  expect(repaired(model, problem).size).toBe(3);
  expect(fencepost("check", model, ...problem, "--deadlock", "--placement", placement).violation.kind).toBe("deadlock");
  expect(repaired(model, [...problem, "--deadlock"])).toEqual({ size: 6, minimum: true });
});

it.each(["minimum", "hazard"])("repairs the liveness of anderson.N2 with %s", (strategy) => {
  const problem = ["--ltl", "G ((P_0.p1 or P_0.p2 or P_0.p3) -> F P_0.CS)", "--memory", "pso"];
  expect(repaired("relaxed/anderson.N2.dve", problem, "--strategy", strategy).size).toBeLessThanOrEqual(6);
});

it("repairs lamport.1 from hazard intervals with no more than the thesis's 13 atomic writes", () => {
  const { size, minimum } = repaired(
    "beem/models/lamport.1.dve",
    [...MUTEX, "--memory", "pso"],
    "--strategy",
    "hazard",
  );
  expect([12, 13]).toContain(size);
  expect(minimum).toBe(false);
});

it.each(FULL ? ["tso", "pso"] : ["tso"])("proves a minimum for szymanski.1 under %s", (memory) => {
  expect(repaired("beem/models/szymanski.1.dve", [...MUTEX, "--memory", memory]).minimum).toBe(true);
});
