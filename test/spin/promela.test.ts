import { beforeAll, expect, test } from "vitest";
import { explore } from "../../src/engines/explicit/explore.js";
import { printPromela } from "../../src/export/promela.js";
import { search } from "../support/search.js";
import { type Case, CASES } from "./cases.js";
import { type Report, runSpinOnAll } from "./pan.js";

const queryOf = ({ invariants = [], deadlock = false }: Case) => ({ invariants, deadlock });
const beyondClaim = { ...CASES.find(({ name }) => name === "a claim that ends at once")!, deadlock: true };
let reports: Report[];

// Spin runs first: a search reserves so much address space that the system may refuse to fork after it.
beforeAll(async () => {
  reports = await runSpinOnAll([...CASES, beyondClaim].map((some) => printPromela(some.model, queryOf(some))));
});

test.each(CASES)("Spin has our verdict and our number of states for $name", async (some) => {
  const { model } = some;
  const report = reports[CASES.indexOf(some)];
  const { verdict } = await search(model, queryOf(some), { threads: 1 });
  expect([report.verdict, verdict]).toEqual([verdict, some.verdict ?? verdict]);
  // Spin has no error state, and takes a failed assertion in a claim for one more step.
  const { states, error } = await explore(model, { threads: 1 });
  if (!error && !model.property?.assertions.length) expect(report.states).toBe(states);
});

test("Spin finds a deadlock where the claim cannot follow", () => {
  expect(reports.at(-1)!.verdict).toBe("violated");
});
