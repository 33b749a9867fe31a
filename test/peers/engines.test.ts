import { describe } from "vitest";
import type { Request } from "../../src/index.js";
import { type Lacks, testAgreement } from "../support/agreement.js";
import { mpirun } from "./launcher.js";

const ENGINES: [string, Request, Lacks][] = [
  ["DiVinE on one core", { engine: "divine", threads: 1 }, {}],
  ["DiVinE on two cores", { engine: "divine", threads: 2 }, {}],
  ["LTSmin seq", { engine: "ltsmin", backend: "seq" }, {}],
  ["LTSmin mc", { engine: "ltsmin", threads: 2 }, {}],
  ["LTSmin sym", { engine: "ltsmin", backend: "sym" }, { cycles: true, transitions: true }],
  ["LTSmin dist on two ranks", { engine: "ltsmin", launcher: mpirun(2) }, { cycles: true }],
  ["LTSmin dist on four ranks", { engine: "ltsmin", launcher: mpirun(4) }, { cycles: true }],
];

ENGINES.forEach(([name, engine, lacks], i) =>
  describe(name, () => testAgreement(engine, lacks, Number(process.env.CASES ?? 12), 100 * i)),
);
