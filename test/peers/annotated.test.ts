import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { explore, exportTo, parse } from "../../src/index.js";
import { expandMacros } from "../../src/syntax/mdve/expand.js";
import { runPeers } from "./tools.js";

const ANNOTATED = [
  "lock.dve",
  "futex-mutex.dve",
  "seqlock.dve",
  "chase-lev.mdve",
  "sleep-wake.dve",
  "hazard-pointers.dve",
];

test.each(ANNOTATED)("DiVinE and LTSmin count the states of %s as we do under sc", async (name) => {
  const text = readFileSync(`fixtures/${name}`, "utf8");
  const { states } = await explore(parse(text, { name }), { memory: "sc" });
  const dve = name.endsWith(".mdve") ? expandMacros({ name, text }, new Map()).expanded.text : text;
  expect(await runPeers({ dve })).toEqual({ divine: { states }, ltsmin: { states } });
});

test.each(["futex-mutex.dve", "hazard-pointers.dve"])("they read %s when it is split and buffered", async (name) => {
  const model = parse(readFileSync(`fixtures/${name}`));
  const { states } = await explore(model, { splitAccesses: true });
  const dve = await exportTo("dve", model, { splitAccesses: true });
  expect(await runPeers({ dve })).toEqual({ divine: { states }, ltsmin: { states } });
});
