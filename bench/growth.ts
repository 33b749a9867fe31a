// Whether each pass grows about linearly with the text of the model.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fencepost } from "./measure.js";
import { seconds, table, times } from "./table.js";

/** Four processes that pass values on, each with this many transitions. */
function pipeline(transitions: number): string {
  const states = Array.from({ length: transitions }, (_, i) => `s${i}`);
  const step = (p: number, i: number): string =>
    i % 2 === 0
      ? `guard g[${p}] < 9; effect v = (g[${p}] + ${i}) % 7;`
      : `effect ${i % 10 === 1 ? `g[${(p + 1) % 4}]` : "w"} = v;`;
  const process = (p: number): string =>
    `process P${p} { byte v, w; state ${states.join(", ")}; init s0; trans
      ${states.map((state, i) => `${state} -> s${(i + 1) % transitions} { ${step(p, i)} }`).join(",\n")}; }`;
  return `byte g[4];\n${[0, 1, 2, 3].map(process).join("\n")}\nsystem async;\n`;
}

const COMMANDS = [
  "fmt",
  "transform",
  "transform --memory pso",
  "transform --memory tso",
  "transform --memory pso --reduce auto --invariant g[0]<9",
  "transform --to promela",
  "explore --max-states 1000",
];

export function growth(): void {
  const folder = mkdtempSync(join(tmpdir(), "fencepost-bench-"));
  const paths = [500, 5000].map((transitions) => {
    const path = join(folder, `${transitions}.dve`);
    writeFileSync(path, pipeline(transitions));
    return path;
  });
  const row = table("command", "2,000 transitions", "20,000 transitions", "growth");
  for (const command of COMMANDS) {
    const [small, large] = paths.map((path) => fencepost(...command.split(" "), path).seconds);
    row(`\`${command}\``, seconds(small), seconds(large), times(large / small));
  }
  rmSync(folder, { recursive: true });
}
