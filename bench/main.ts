// npm run bench -- [PART...]. It needs the corpus (set CORPUS), Spin, gcc and GNU time, and an otherwise idle machine.

import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { bounded } from "./bounded.js";
import { growth } from "./growth.js";
import { litmus } from "./litmus.js";
import { CORPUS } from "./measure.js";
import { ranks } from "./ranks.js";
import { reductions, shares } from "./reductions.js";
import { counting, fourProcesses, repairs } from "./repair.js";
import { families, scale, startUp } from "./scale.js";
import { liveness, reachability } from "./spin.js";
import { engineChoice, lockSizes, symbolicCounts } from "./symbolic.js";
import { timed } from "./timed.js";
import { unbounded } from "./unbounded.js";

const PARTS: Record<string, () => void> = {
  "start-up": startUp,
  reachability,
  liveness,
  shares,
  reductions,
  repairs,
  counting,
  unbounded,
  litmus,
  scale,
  families,
  growth,
  ranks,
  "symbolic-counts": symbolicCounts,
  "engine-choice": engineChoice,
  "lock-sizes": lockSizes,
  timed,
  bounded,
  "four-processes": fourProcesses,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!existsSync(CORPUS) || wanted.some((part) => !Object.hasOwn(PARTS, part))) {
  console.error(`usage: CORPUS=DIR npm run bench -- [${Object.keys(PARTS).join("|")}]...`);
  process.exit(2);
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
for (const part of wanted) {
  console.log(`\n## ${part}`);
  PARTS[part]();
}
