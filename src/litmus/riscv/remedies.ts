// What a repair can write into a RISC-V test. A fence costs more for each kind of pair that it orders, and most for a
// store before a load, which has to drain the store buffer.

import type { RemedyName } from "../../results/litmus.js";
import type { Remedy } from "../architecture.js";
import { fence } from "../paths/rules.js";
import { FENCE_TSO } from "./rules.js";

function fenceOf(before: string, after: string, cost: number, ownOnly = false): Remedy {
  const name = `fence.${before}.${after}` as RemedyName;
  return { name, title: `fence ${before},${after}`, cost, ordering: { barriers: [fence(before, after)] }, ownOnly };
}

/** Adds `.aq` or `.rl` to a mnemonic that matches. */
function annotating(pattern: RegExp, annotation: string): Remedy["strengthen"] {
  return (_, text) => {
    const [, stem, own] = /^(\S+?)((?:\.aq|\.?rl)*)\s/.exec(text) ?? [];
    if (!stem || !pattern.test(stem) || own.includes(annotation)) return undefined;
    const both = own ? ".aq.rl" : `.${annotation}`;
    return { instead: stem + both + text.slice(stem.length + own.length) };
  };
}

export const REMEDIES: readonly Remedy[] = [
  fenceOf("r", "r", 2),
  fenceOf("w", "w", 2),
  fenceOf("r", "rw", 3),
  fenceOf("rw", "w", 3),
  { name: "fence.tso", title: "fence.tso", cost: 4, ordering: { barriers: [FENCE_TSO] } },
  fenceOf("rw", "rw", 6),
  fenceOf("r", "w", 2, true),
  fenceOf("w", "r", 4, true),
  fenceOf("w", "rw", 5, true),
  fenceOf("rw", "r", 5, true),
  {
    ...{ name: "acquire", title: "an acquire", cost: 2, ordering: { acquire: "strong" }, ownOnly: true },
    strengthen: annotating(/^(?:l[bhwd]u?$|lr\.|amo)/, "aq"),
  },
  {
    ...{ name: "release", title: "a release", cost: 2, ordering: { release: true }, ownOnly: true },
    strengthen: annotating(/^(?:s[bhwd]$|sc\.|amo)/, "rl"),
  },
];
