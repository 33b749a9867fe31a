import { expect } from "vitest";
import type { LitmusMemory } from "../../src/results/litmus.js";
import { answer } from "../litmus/support.js";
import { corpusSource, corpusTable } from "../support/corpus.js";

/** What herd7 said of the tests in a folder of a litmus corpus. A test that it cannot run has no hash. */
export function herdResults(corpus: string, folder = "") {
  const hashes = new Map(corpusTable(`${corpus}/hashes.tsv`).map(({ file, hash }) => [file, hash]));
  const hashOf = (file: string) => hashes.get(folder ? `${folder}/${file}` : file);
  const sourceOf = (file: string) => corpusSource(corpus, folder, file);
  const rows = sourceOf("expected.jsonl")
    .text.trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  async function expectSame(some: typeof rows, memory: LitmusMemory) {
    for (const { file, name, kind, condition, [memory]: expected } of some) {
      const result = await answer(sourceOf(file).text, { memory });
      const { verdict, ok, states, loop_cut: cut } = expected;
      // Store buffers need no bound where herd7 has one.
      const exact = !cut || result.depth !== undefined || memory === "sc";
      const wanted = { name, kind, condition, verdict, ok, states: states.toSorted(), exact, hash: hashOf(file) };
      expect({ ...result, states: result.states.toSorted() }, file).toMatchObject(wanted);
    }
  }
  return { rows, sourceOf, hashOf, expectSame };
}
