/** Turns counterexamples into clauses that every correct placement satisfies. */
import type { Obligation } from "../../src/analysis/obligation.js";
import { withoutProperty } from "../../src/ltl/attach.js";
import { type Doubt, sensitivityOf } from "../store-buffers/losses.js";
import type { Verification } from "../verification.js";
import { type Menu, type Selection, union } from "./choices.js";
import type { Clause } from "./hitting-set.js";
import { Observer } from "./observer.js";
import { type Cube, Replay } from "./replay.js";
import { memo, type Schedule, Scheduler } from "./schedule.js";
import { StoreMachine } from "./store-machine.js";
import { keepsTiming, withoutDelays } from "./timing.js";

interface Lesson {
  readonly replay: Replay;
  readonly schedule: Schedule;
  /** The selection that it was found under. */
  readonly origin: Selection;
  readonly doubt?: Doubt;
}

interface Tools {
  readonly replay: Replay;
  readonly scheduler: Scheduler;
}

export class Constraints {
  /** Why some clauses may hold only at this depth, or only where values are lost. */
  readonly doubts = new Set<Doubt>();
  private readonly known = new Map<string, Clause>();
  private readonly real = new Map<string, Clause>();
  private readonly lessons: Lesson[] = [];
  private readonly tools = { strict: new Map<Obligation, Tools>(), lenient: new Map<Obligation, Tools>() };

  constructor(private readonly menu: Menu) {}

  get clauses(): Clause[] {
    return [...this.known.values()];
  }

  /** Those that hold on hardware. */
  get realClauses(): Clause[] {
    return [...this.real.values()];
  }

  add(clause: Clause, doubt?: Doubt): void {
    const key = `${clause.take}/${clause.drop}`;
    this.known.set(key, clause);
    if (doubt) this.doubts.add(doubt);
    else this.real.set(key, clause);
  }

  /** Takes a search that found violations under the selection, and adds at least one clause that rules it out. */
  learn({ obligation, buffered, counterexamples, doubt }: Verification, selection: Selection): void {
    const { replay, scheduler } = memo(this.tools[doubt ? "lenient" : "strict"], obligation, () => {
      const sensitivity = doubt ? undefined : sensitivityOf(obligation);
      const machine = new StoreMachine(withoutProperty(obligation.model), buffered.options, sensitivity);
      const replay = new Replay(machine, obligation, Observer.of(obligation));
      return { replay, scheduler: new Scheduler(machine, this.menu) };
    });
    const cube = this.cubeOf(selection);
    for (const { trace } of counterexamples) {
      const lesson = { replay, schedule: scheduler.schedule(buffered, withoutDelays(trace)), origin: selection, doubt };
      if (keepsTiming(buffered, obligation, trace) && replay.survives(lesson.schedule, cube)) {
        // A search may find a real violation where a doubtful one would do.
        if (!doubt) this.lessons.push(lesson);
        this.generalise(lesson, cube);
      } else {
        // The very same run exists wherever its own transitions are placed alike. Its fairness may rest on others.
        const fair = obligation.fair && trace.loop !== undefined;
        this.add(clauseOf(only(fair ? this.menu.everything : involved(lesson.schedule), cube)), doubt);
      }
    }
  }

  /** Whether an earlier counterexample rules the selection out too, which saves a search. */
  recall(selection: Selection): boolean {
    const exactly = this.cubeOf(selection);
    return this.lessons.toReversed().some((lesson) => {
      // The schedule has no flushes for writes that were atomic then. An open choice brings them along.
      const cube = [...exactly];
      for (const choice of lesson.origin) cube[choice] ||= undefined;
      const survives = lesson.replay.survives(lesson.schedule, cube);
      if (survives) this.generalise(lesson, cube);
      return survives;
    });
  }

  /** Opens as many choices as the violation survives. Where either of two delays will do, each order keeps another. */
  private generalise({ replay, schedule, doubt }: Lesson, cube: Cube): void {
    const open = (current: Cube, choices: Selection): Cube => {
      const wider = [...current];
      for (const choice of choices) wider[choice] = undefined;
      return replay.survives(schedule, wider) ? wider : current;
    };
    const openEach = (current: Cube, choices: Selection): Cube =>
      choices.reduce((sofar, choice) => (sofar[choice] === undefined ? sofar : open(sofar, [choice])), current);
    const relevant = involved(schedule);
    const [taken, others] = [true, false].map((value) => relevant.filter((choice) => cube[choice] === value));
    const start = openEach(open(only(relevant, cube), taken), taken);
    for (const order of [others, others.toReversed()]) this.add(clauseOf(openEach(start, order)), doubt);
  }

  private cubeOf(selection: Selection): Cube {
    const cube = this.menu.choices.map(() => false);
    for (const choice of selection) cube[choice] = true;
    return cube;
  }
}

function involved({ prefix, cycle }: Schedule): Selection {
  return union([...prefix, ...cycle].flatMap(({ choices }) => choices));
}

/** Opens all other choices. */
function only(choices: Selection, cube: Cube): Cube {
  const kept = new Set(choices);
  return cube.map((value, choice) => (kept.has(choice) ? value : undefined));
}

function clauseOf(cube: Cube): Clause {
  const [take, drop] = [false, true].map((value) => [...cube.keys()].filter((choice) => cube[choice] === value));
  return { take, drop };
}
