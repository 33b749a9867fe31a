// Hints for what people type when they come from C, from Promela or from DIVINE 3.

import type { Mismatch } from "../antlr/syntax-errors.js";

const BARRIER = /^([ms]?fence|membarrier|locked|atomic|barrier|(smp_)?[rw]?mb|atomic_thread_fence|__sync_synchronize)$/;
const OPERATOR = /^([-+*/%&|^]|<<|>>)$/;

const ASSERTION = "assertions stand before 'trans', and name a state: assert CS: x == 0;";
const DIVINE_3 = "this is DIVINE 3's dialect";

export function habitHint({ found, previous, following, expected }: Mismatch): string | undefined {
  const expects = (token: string): boolean => expected.includes(token);
  const barrier = expects("=") ? previous : expects("}") && !["=", "[", "->"].includes(following) ? found : "";
  if (BARRIER.test(barrier)) return barrierHint(barrier);
  if (expects("=") && OPERATOR.test(found) && following === "=") return `DVE has no ${found}=: write x = x ${found} y`;
  if ((found === "assert" && following === "(") || (previous === "assert" && found === "(")) return ASSERTION;
  if (previous === ";" && expects("}")) {
    if (found === "->" || following === "->") {
      return expects("trans")
        ? "the transitions follow the word trans"
        : "a comma stands between transitions, and a semicolon only after the last";
    }
    if (following === "=" || following === "[") {
      return expects("effect")
        ? "assignments follow the word effect"
        : "a comma stands between assignments: effect x = 1, y = 2;";
    }
  }
  if (found === "input" && expects("process")) {
    return `${DIVINE_3}: write const int N = 3; or, in an .mdve file, default(N, 3) and set it with -D`;
  }
  if (found === "(" && expected.length === 1 && expects("{")) {
    return `if these are a process's parameters, ${DIVINE_3}: in an .mdve file, make it a macro with define(NAME, ...)`;
  }
  if ((found === "property" && !expects("property")) || (previous === "ltl" && expects(";"))) {
    return `${DIVINE_3}: write the formula in a comment, as in //@ ltl G (P.wait -> F P.CS)`;
  }
  return undefined;
}

function barrierHint(word: string): string {
  const known = {
    sfence: "sfence",
    smp_wmb: "sfence",
    wmb: "sfence",
    membarrier: "membarrier",
    locked: "locked",
    atomic: "locked",
  };
  return `DVE has no such statement: write /*@ ${Reflect.get(known, word) ?? "fence"} */ in the braces of the transition that it governs`;
}
