import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { corpusPath, corpusTable, FULL } from "../support/corpus.js";

function fencepost(command: string, { model, property, memory }: Record<string, string>, ...options: string[]) {
  const words = property.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ""));
  const line = [command, corpusPath(model), ...words, "--memory", memory, "--json", ...options];
  const { status, stdout } = spawnSync(process.execPath, ["dist/cli.cjs", ...line], { encoding: "utf8" });
  return { status, ...JSON.parse(stdout) };
}

const rows = corpusTable("unbounded/expected.tsv");
const isLarge = ({ model, memory, using }: Record<string, string>) =>
  /szymanski|at\.1|mcs.* pso atomic/.test(`${model} ${memory} ${using}`);

it.each(rows.filter((row) => FULL || !isLarge(row)))("$model under $memory using $using: $minimum", (row) => {
  const result = fencepost(
    "repair",
    row,
    "--using",
    row.using,
    ...(row.model.startsWith("unbounded/") ? [] : ["--depth", "auto"]),
  );
  if (row.minimum === "unrepairable") expect(result).toMatchObject({ status: 1, verdict: "unrepairable", exact: true });
  else expect(result).toMatchObject({ status: 0, cost: Number(row.minimum), minimum: true, exact: true });
});

it.each(rows.filter(({ model, using }) => model.includes("nasty-deep") && using === "fence"))(
  "finds the violation of $model under $memory by default",
  (row) => expect(fencepost("check", row)).toMatchObject({ status: 1, exact: true, depth: 9 }),
);
