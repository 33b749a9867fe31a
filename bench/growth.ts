// Whether each pass grows about linearly with the text of the model, its arrays, its processes and the depth.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { grouped } from "../src/results/wording.js";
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

/** Two processes that write to an array at computed places. */
function array(size: number): string {
  const process = (name: string): string =>
    `process ${name} { int i; state s; init s; trans s -> s { guard i < 2; effect a[i * ${size >> 2}] = 1, i = i + 1; }; }`;
  return `byte a[${size}];\n${process("P")}\n${process("Q")}\nsystem async;\n`;
}

/** A token goes round. */
function ring(size: number): string {
  const process = (_: unknown, i: number): string =>
    `process P${i} { state s; init s; trans s -> s { guard a[${i}]; effect a[${(i + 1) % size}] = 1, a[${i}] = 0; }; }`;
  return `byte a[${size}] = {1};\n${Array.from({ length: size }, process).join("\n")}\nsystem async;\n`;
}

/** Ten times the size, in each direction. The state limit keeps the search out of it. */
const DIRECTIONS = [
  { name: "array elements", sizes: [1000, 10_000], model: array, depth: () => 1 },
  { name: "processes", sizes: [200, 2000], model: ring, depth: () => 1 },
  { name: "depth", sizes: [25, 250], model: () => array(8), depth: (size: number) => size },
];

const PASS_COMMANDS = [
  "transform --memory pso --reduce auto",
  "check --memory pso --reduce slice,dead,static --max-states 100",
  "check --memory tso --reduce slice,dead,static --max-states 100",
];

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
  directions(join(folder, "model.dve"));
  rmSync(folder, { recursive: true });
}

function directions(path: string): void {
  const row = table("what grows", "command", "small", "large", "growth");
  for (const { name, sizes, model, depth } of DIRECTIONS) {
    for (const command of PASS_COMMANDS) {
      const [small, large] = sizes.map((size) => {
        writeFileSync(path, model(size));
        const options = ["--depth", String(depth(size)), "--invariant", "a[0] < 2"];
        return fencepost(...command.split(" "), ...options, path).processorSeconds;
      });
      row(
        `${name}, ${sizes.map(grouped).join(" to ")}`,
        `\`${command}\``,
        seconds(small),
        seconds(large),
        times(large / small),
      );
    }
  }
}
