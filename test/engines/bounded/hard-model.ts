import { parse } from "../../../src/index.js";

const digits = (name: string) =>
  Array.from({ length: 15 }, (_, i) => `s -> s { effect ${name} = ${name} ^ ${2 ** i}; }`).join(", ");

/** Its assertion holds, but to see that in even one frame, a solver must prove that multiplication distributes. */
export const HARD_TEXT = `
  int a, b, c;
  process P { state s; init s; assert s: a * (b + c) == b * a + c * a; trans ${["a", "b", "c"].map(digits)}; }
  system async;`;

export const HARD = parse(HARD_TEXT);
