import { availableParallelism } from "node:os";
import type { Model } from "../../model/model.js";
import { type Slot, slotsOf } from "../../model/slots.js";
import type { Figures } from "../../results/search.js";
import { renameReserved } from "../../syntax/lower/names.js";
import { driving } from "./engine.js";
import { withGoals } from "./goals.js";
import { locate } from "./programs.js";
import { type Answer, figuresIn, NO_QUERY, type Question, refuseToCount, ToolFailure } from "./tool.js";
import type { Clue, Trail } from "./trail.js";
import type { Workspace } from "./workspace.js";

const ADVICE = "build DiVinE 2 from github.com/utwente-fmt/divine2, and put it on the PATH; later versions read no DVE";

export const divine = driving("DiVinE", {
  refusal: (_, { launcher }) => launcher && "DiVinE runs on one machine here; only --engine ltsmin takes a launcher",
  search,

  async count(model, workspace) {
    const output = await run("metrics", model, workspace);
    const [deadlocks] = figuresIn(output, /^Deadlock-Count: (\d+)$/);
    // The error state is one of the deadlocks, but DiVinE does not say which.
    const error = deadlocks > 0 && !!(await search({ model, ...NO_QUERY, cycles: false }, workspace)).trail;
    if (error && model.property) refuseToCount("beside a property process, DiVinE counts the error state many times");
    return { ...totals(output), deadlocks, error };
  },
});

async function search(question: Question, workspace: Workspace): Promise<Answer> {
  const { model, cycles } = question;
  // On one core, `verify` would pick a nested search, whose traces may not close their cycle.
  const output = await (cycles ? run("owcty", model, workspace) : run("reachability", withGoals(question), workspace));
  const [found, none] = cycles
    ? [/^LTL-Property-Holds: No$/m, /^LTL-Property-Holds: Yes$/m]
    : [/Goal state FOUND/, /Goal state NOT found/];
  if (found.test(output)) return { ...totals(output), trail: readTrail(output, model) };
  if (none.test(output)) return totals(output);
  throw new ToolFailure("it gave no verdict", output);
}

async function run(command: string, model: Model, workspace: Workspace): Promise<string> {
  const program = locate("divine", ADVICE);
  await workspace.write("model.dve", "dve", model, NO_QUERY);
  const workers = `--workers=${workspace.options.threads ?? availableParallelism()}`;
  const output = await workspace.run([program, command, "-r", "-d", workers, "model.dve"], {
    role: "search",
    exhausted: /bad_alloc/,
  });
  if (/^Finished: Yes$/m.test(output) && /^Termination-Signal: 0$/m.test(output)) return output;
  throw new ToolFailure("it did not finish", output);
}

function totals(output: string): Figures {
  const [[states], [transitions]] = [/^States-Visited: (\d+)$/, /^Transition-Count: (\d+)$/].map((line) =>
    figuresIn(output, line),
  );
  return { states, transitions };
}

/** Each part opens with a state that is known: the initial one, and the last of the path. */
function readTrail(output: string, model: Model): Trail {
  const [path = [], cycle] = output
    .split(/^===== (?:Trace from initial|The cycle) =====$/m)
    .slice(1)
    .map((part) => statesIn(part).slice(1));
  const slots = slotsOf(renameReserved(model)).all;
  const clues = [...path, ...(cycle ?? [])].map((shown): Clue => {
    const values = slots.map((slot) => valueOf(slot, shown));
    return (_, next) => values.every((value, i) => value === undefined || value === next[i]);
  });
  return { clues, loop: cycle && path.length };
}

/** The text in the brackets of each line, by its process. The globals have none. */
type Shown = Map<string, string>;

function statesIn(text: string): Shown[] {
  const states: Shown[] = [];
  for (const [, owner = "", contents] of text.matchAll(/^(?:([^\s:[]+):)?\[(.*)\]$/gm)) {
    if (states.at(-1)?.has(owner) ?? true) states.push(new Map());
    states.at(-1)!.set(owner, contents);
  }
  return states;
}

/** Channels are left out, since printing may have unfolded them. They follow from the steps that fit. */
function valueOf(slot: Slot, shown: Shown): number | undefined {
  if (slot.kind !== "control" && slot.kind !== "variable") return undefined;
  const items = shown.get(slot.process?.name ?? "")?.split(", ") ?? [];
  if (slot.kind === "control") return slot.process.states.indexOf(items[0]);
  const item = items.find((text) => text.startsWith(`${slot.variable.name}:`));
  const digits = item?.slice(slot.variable.name.length).match(/-?\d+/g)?.[slot.element];
  return digits === undefined ? undefined : Number(digits);
}
