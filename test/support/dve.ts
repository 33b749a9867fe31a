// Short ways to write a model in a test.

import { parseModel } from "../../src/syntax/parse.js";

export const source = (text: string) => ({ name: "m.dve", text });

/** The model with these declarations and processes. */
export const dve = (text: string) => parseModel(source(`${text}\nsystem async;`));

/** A process that takes these steps in turn, and then stops or starts again. `more` stands before its transitions. */
export function line(name: string, steps: readonly string[], { locals = "", more = "", loops = false } = {}) {
  const states = [...steps.keys(), steps.length].map((i) => `s${i}`);
  const next = (i: number) => (loops && i === steps.length - 1 ? "s0" : states[i + 1]);
  const transitions = steps.map((step, i) => `${states[i]} -> ${next(i)} { ${step} }`);
  return `process ${name} { ${locals} state ${states}; init s0; ${more} trans ${transitions}; }`;
}
