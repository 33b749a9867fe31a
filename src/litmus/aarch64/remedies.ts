// What a repair can write into an AArch64 test. The costs rank the remedies by how much they hold back.

import type { Change, Remedy } from "../architecture.js";
import { BARRIERS } from "./rules.js";

function barrier(name: keyof typeof BARRIERS, cost: number, ownOnly = false): Remedy {
  return { name, title: name.replace(".", " ").toUpperCase(), cost, ordering: { barriers: [BARRIERS[name]] }, ownOnly };
}

/** Replaces what `pattern` finds, in the case that the instruction has. */
function respelling(pattern: RegExp, replacement: string): Remedy["strengthen"] {
  return (_, text): Change | undefined =>
    pattern.test(text)
      ? { instead: text.replace(pattern, /^[a-z]/.test(text) ? replacement.toLowerCase() : replacement) }
      : undefined;
}

/** Only an access through a base register alone has a stronger form, in which herd7 reads no offset of 0. */
function plain(mnemonic: string, stronger: string): Remedy["strengthen"] {
  const respell = respelling(new RegExp(`^${mnemonic}(?=[BH]?\\s[^,]*,\\s*\\[[^,]*\\]$)`, "i"), stronger)!;
  return (instruction, text, ...rest) => respell(instruction, text.replace(/\s*,\s*#?0\s*\]$/, "]"), ...rest);
}

const UPDATE = "(?:ADD|CLR|EOR|SET|[SU]MAX|[SU]MIN)";
const ACQUIRING = new RegExp(`(?<=^(?:SWP|CAS|LD${UPDATE}))(?=L?[BH]?\\s)|(?<=^LD)(?=XR)`, "i");
const RELEASING = new RegExp(`(?<=^(?:SWP|CAS|(?:LD|ST)${UPDATE})A?)(?=[BH]?\\s)|(?<=^ST)(?=XR)`, "i");

export const REMEDIES: readonly Remedy[] = [
  barrier("dmb.ld", 3),
  barrier("dmb.st", 3),
  barrier("dmb.sy", 5),
  { name: "ldapr", title: "LDAPR", cost: 1, ordering: { acquire: "weak" }, strengthen: plain("LD(?:U)?R", "LDAPR") },
  { name: "ldar", title: "LDAR", cost: 2, ordering: { acquire: "strong" }, strengthen: plain("LD(?:U|AP)?R", "LDAR") },
  { name: "stlr", title: "STLR", cost: 2, ordering: { release: true }, strengthen: plain("ST(?:U)?R", "STLR") },
  barrier("isb", 4, true),
  barrier("dsb.ld", 8, true),
  barrier("dsb.st", 8, true),
  barrier("dsb.sy", 10, true),
  {
    ...{ name: "acquire", title: "an acquire", cost: 2, ordering: { acquire: "strong" }, ownOnly: true },
    strengthen: respelling(ACQUIRING, "A"),
  },
  {
    ...{ name: "release", title: "a release", cost: 2, ordering: { release: true }, ownOnly: true },
    strengthen: respelling(RELEASING, "L"),
  },
];
