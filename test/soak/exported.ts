// A check by way of an export: of the printed DVE, read again, or of the circuit, by ABC.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { check, type CheckResult, exportTo, parse, type TransformRequest } from "../../src/index.js";
import { LimitReached } from "../../src/model/phase.js";
import type { Problem } from "./problem.js";
import type { Way } from "./ways.js";

/** An export says nothing of longer buffers, so no verdict is exact. */
export async function checkExported({ model, request }: Problem, { to, ...way }: Way): Promise<CheckResult> {
  const whole = { ...request, ...way } as TransformRequest;
  const { invariants, deadlock } = request;
  const found =
    to === "aiger"
      ? byAbc(await exportTo("aiger", model, whole))
      : await check(parse(await exportTo("dve", model, whole)), {
          invariants,
          deadlock,
          threads: 1,
          maxStates: 100_000,
        });
  return { ...found, exact: false, violation: undefined, engine: to === "aiger" ? "ABC" : "printed DVE" };
}

function byAbc(circuit: Uint8Array): CheckResult {
  const cwd = mkdtempSync(join(tmpdir(), "soak-"));
  try {
    writeFileSync(join(cwd, "model.aig"), circuit);
    const output = execFileSync("berkeley-abc", ["-c", "read_aiger model.aig; pdr -T 5"], { cwd, encoding: "utf8" });
    if (!/Property proved|was asserted in frame/.test(output)) throw new LimitReached("time");
    const verdict = /Property proved/.test(output) ? "holds" : "violated";
    return { verdict, exact: false, states: 0, transitions: 0, memory: "sc", properties: [] };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
