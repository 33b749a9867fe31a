import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { not } from "../../model/build.js";
import { isBroken } from "../../model/failure.js";
import type { Model } from "../../model/model.js";
import { LimitReached } from "../../model/phase.js";
import { balancedAny } from "../../model/readiness.js";
import { slotsOf } from "../../model/slots.js";
import type { Figures } from "../../results/search.js";
import { movesKey } from "../../semantics/conditions.js";
import { driving } from "./engine.js";
import { locate } from "./programs.js";
import { figuresIn, type Question, refuseToCount, ToolFailure } from "./tool.js";
import type { Clue, Trail } from "./trail.js";
import type { Workspace } from "./workspace.js";

const FILE = "model.pml";
const ADVICE = "install Spin, as with `apt install spin`, or get it from spinroot.com";

/** A search that is too deep for pan's stack starts again with a larger one. */
const DEPTH = { first: 100_000, factor: 20, most: 2 ** 31 - 1 };
const TOO_DEEP = /max search depth too small/;
const FAILED = /assertion violated/;

export const spin = driving("Spin", {
  refusal: (_, { launcher }) => launcher && "Spin runs on one machine; only --engine ltsmin takes a launcher",

  async search(question, workspace) {
    const { errors, output, ...figures } = await verify(question, workspace, false);
    return {
      ...figures,
      trail:
        errors > 0 || trails(workspace).length > 0 ? await readTrail(question.model, workspace, output) : undefined,
    };
  },

  async count(model, workspace) {
    const question = { model, invariants: [], deadlock: !model.property, cycles: false };
    const { errors, states, transitions } = await verify(question, workspace, true);
    // Beside a never claim, pan does not tell where a run ends.
    return { states, transitions, deadlocks: model.property ? NaN : errors, error: false };
  },
});

async function verify(
  question: Question,
  workspace: Workspace,
  counting: boolean,
): Promise<Figures & { errors: number; output: string }> {
  const { cycles, model } = question;
  const program = locate("spin", ADVICE);
  const watched = withClaims(question);
  const text = await workspace.write(FILE, "promela", watched.model, watched);
  const complaints = await workspace.run([program, "-a", FILE]);
  if (/error/i.test(complaints)) throw new ToolFailure("it refused the model", complaints);
  // As it comes, pan rounds its counts to eight digits.
  const source = workspace.path("pan.c");
  writeFileSync(source, readFileSync(source, "latin1").replaceAll("%9.8g", "%9.0f"), "latin1");

  const cores = model.property ? 1 : (workspace.options.threads ?? 1);
  const vector = Number(/-DVECTORSZ=(\d+)/.exec(text)?.[1] ?? 1024);
  const megabytes = Math.ceil(workspace.memory / 2 ** 20);
  const search = cycles ? [] : cores > 1 ? parallel(cores, model) : counting ? ["SAFETY"] : ["SAFETY", "BFS"];
  const defines = [...search, "NOREDUCE", "NOFAIR", `VECTORSZ=${vector}`, `MEMLIM=${megabytes}`, "FREQ=100000"];
  await workspace.compile(...defines.map((define) => `-D${define}`), "-o", "pan", "pan.c");

  const states = Math.min(workspace.limits.maxStates ?? Infinity, workspace.memory / 64, 2 ** 24);
  const flags = [
    "-n",
    `-w${Math.max(10, Math.floor(Math.log2(states)))}`,
    ...(cycles ? ["-a"] : []),
    ...(counting ? ["-c0"] : []),
  ];
  for (const name of trails(workspace)) rmSync(workspace.path(name));
  for (let depth = DEPTH.first; depth <= DEPTH.most; depth *= DEPTH.factor) {
    const output = await workspace.run([workspace.path("pan"), `-m${depth}`, ...flags], {
      role: "search",
      progress: /States= *(\S+) Transitions= *(\S+)/,
      exhausted: /MEMLIM bound|out of memory|out of shared memory/i,
      enough: counting ? new RegExp(`${TOO_DEEP.source}|${FAILED.source}`) : TOO_DEEP,
      ending: "SIGINT",
    });
    if (counting && FAILED.test(output)) refuseToCount("Spin has no error state, and a run-time error is reachable");
    if (!TOO_DEEP.test(output)) return { ...readReport(output, counting), output };
  }
  throw new LimitReached("memory");
}

/** The cores hand each other states, for which pan needs a bound on their size. */
function parallel(cores: number, model: Model): string[] {
  return ["SAFETY", `NCORE=${cores}`, "FULL_TRAIL", `VMAX=${256 + 4 * slotsOf(model).all.length}`];
}

/** Only the never claim gets to see every state of a product, so it is the one to test the invariants. */
function withClaims(question: Question): Question {
  const { model, invariants } = question;
  if (!model.property || invariants.length === 0) return question;
  const condition = not(balancedAny(invariants.map((invariant) => isBroken(invariant, slotsOf(model)))));
  const assertions = model.property.states.map((state) => ({ state, condition }));
  return { ...question, invariants: [], model: { ...model, property: { ...model.property, assertions } } };
}

export function readReport(output: string, counting: boolean): Figures & { errors: number } {
  const [errors] = figuresIn(output, /errors: (\d+)$/);
  const [states] = figuresIn(output, /^ *([\d.e+]+) states, stored/);
  const [visits] = figuresIn(output, /^ *([\d.e+]+) transitions \(=/);
  if ((counting || errors === 0) && /Search not completed|Interrupted|too small|: stop - |states lost/.test(output)) {
    throw new ToolFailure("its search was not completed", output);
  }
  // CFLAGS could ask for a search that keeps only hashes of states.
  if ((counting || errors === 0) && !/^Full statespace search/m.test(output)) {
    throw new ToolFailure("its search may have left states out", output);
  }
  return { errors, states, transitions: visits - 1 };
}

function trails(workspace: Workspace): string[] {
  return readdirSync(workspace.path("")).filter((name) => name.endsWith("trail"));
}

/** On replay, each step prints its moves. The claim's part is left for us to find. */
async function readTrail(model: Model, workspace: Workspace, report: string): Promise<Trail> {
  const [file] = trails(workspace);
  if (!file) throw new ToolFailure("it wrote no trail", report);
  const output = await workspace.run([locate("spin", ADVICE), "-t", "-k", file, FILE], {
    // A replay goes on past a failed assertion, and so may divide by zero. It has printed the step by then.
    excuse: { endings: [1, "SIGFPE"], output: /step|assert/ },
  });
  const clues: Clue[] = [];
  let loop: number | undefined;
  for (const [, key] of output.matchAll(/step ([\d.+]*);$|START OF CYCLE/gm)) {
    if (key === undefined) loop = clues.length;
    else clues.push(({ moves }) => movesKey(model, moves) === key);
  }
  return { clues, loop };
}
