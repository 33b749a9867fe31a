/**
 * Splits each step into parts that make at most one shared access, as hardware does.
 *
 * A process stays in a step's source state until the last part, and counts the parts in locals, so `P.s` needs no
 * change. The parts that only read for a guard are tentative: each transition keeps its own count of them, and the
 * process may still take another. It reads again only once a value is out of date. So it never spins, and is stuck
 * for good exactly where no whole guard is true.
 *
 * Fairness owes a process more than tentative parts. But a guard such as `a or b` can fail at every try though it is
 * never false, so to give up such a try is a move.
 */
import { groupBy } from "../../src/analysis/groups.js";
import {
  all,
  any,
  assign,
  binary,
  FALSE,
  literal,
  localRef,
  not,
  strengthenGuard,
  TRUE,
} from "../../src/model/build.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type {
  Assignment,
  Model,
  Ordering,
  Process,
  Transition,
  Type,
  UserOrigin,
  Variable,
} from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import type { Placement } from "../../src/model/placement.js";
import { balancedAny, bufferAllows, guardPasses, isRendezvous } from "../../src/model/readiness.js";
import { isGlobal, mapProcesses } from "../../src/model/traverse.js";
import { zeroed } from "../store-buffers/buffer.js";
import { joinedSteps } from "./joined.js";
import { operationsOf } from "./operations.js";
import { type Part, partsOf } from "./parts.js";

/** `locked` has items on further steps that stay whole. */
export function splitAccesses(model: Model, locked: Placement = []): Model {
  const joined = new Set(joinedSteps(model, locked));
  const fresh = freshNames(model);
  const split = mapProcesses(model, (process) => new Splitter(model, process, fresh).split(joined));
  return joined.size > 0
    ? { ...split, notes: [...model.notes, "Steps are split into single shared accesses."] }
    : model;
}

/** A step in parts. The first `tentative` of them leave it undecided. */
interface Outline {
  readonly transition: Transition;
  readonly parts: readonly Part[];
  readonly tentative: number;
  /** Counts those, and holds what they read. All are 0 in any other state. */
  readonly counter?: VariableRef;
  readonly registers: readonly VariableRef[];
}

class Splitter {
  private readonly locals = new Map<string, Variable>();
  /** Numbers the moments within effects from 1, and is 0 between steps. */
  private moments = 0;

  constructor(
    private readonly model: Model,
    private readonly process: Process,
    private readonly fresh: (wanted: string) => string,
  ) {}

  split(joined: ReadonlySet<Transition>): Process {
    const { process } = this;
    const replacements = new Map<Transition, Transition[]>();
    const busy = new Set<string>();
    for (const [state, leaving] of groupBy(process.transitions, ({ from }) => from)) {
      const outlines = leaving.filter((one) => joined.has(one)).map((one, i) => this.outline(one, i + 1));
      if (outlines.some(({ parts, tentative }) => parts.length > tentative + 1)) busy.add(state);
      const between = busy.has(state) ? not(this.moment) : TRUE;
      const forget = outlines.flatMap(reset);
      this.moments = 0;
      for (const transition of leaving) {
        const outline = outlines.find((one) => one.transition === transition);
        refuseMissingParts(transition, outline?.parts.length ?? 1);
        const whole = strengthenGuard({ ...transition, effect: [...transition.effect, ...forget] }, between);
        replacements.set(
          transition,
          outline ? [...this.retries(outline, leaving), ...this.chain(outline, between, forget)] : [whole],
        );
      }
    }
    const assertions = process.assertions.map((claim) =>
      busy.has(claim.state) ? { ...claim, condition: any([this.moment, claim.condition]) } : claim,
    );
    const transitions = process.transitions.flatMap((transition) => replacements.get(transition)!);
    return { ...process, variables: [...process.variables, ...this.locals.values()], assertions, transitions };
  }

  /** `rank` tells the transitions of one state apart, whose guards are read side by side. */
  private outline(transition: Transition, rank: number): Outline {
    const registers = new Map<string, VariableRef>();
    const operations = operationsOf(this.model, this.process, transition, (purpose, number, type) => {
      const register = this.local(`${purpose}${purpose === "guard" ? rank : ""}_${type}${number + 1}`, type);
      if (purpose === "guard") registers.set(register.name, register);
      return register;
    });
    const parts = partsOf(operations);
    const tentative = parts.filter(({ stale }) => stale).length;
    const counter = tentative > 0 ? this.local(`guard${rank}_part`, "int") : undefined;
    return { transition, parts, tentative, counter, registers: [...registers.values()] };
  }

  private chain(outline: Outline, between: Expr, forget: readonly Assignment[]): Transition[] {
    const { transition, parts, tentative, counter } = outline;
    const { from } = transition;
    const origin = transition.origin as UserOrigin;
    const read = (count: number): Expr => (counter ? binary(counter, "==", literal(count)) : TRUE);
    return parts.flatMap((part, i) => {
      const last = i === parts.length - 1;
      const turn = i <= tentative ? all([between, read(i)]) : binary(this.moment, "==", literal(this.moments));
      const progress = i < tentative ? [assign(counter!, literal(i + 1))] : i === tentative ? [...forget] : [];
      if (i >= tentative && parts.length > tentative + 1)
        progress.push(assign(this.moment, literal(last ? 0 : ++this.moments)));
      return variants(part).map(({ tests, effect }): Transition => {
        const guard = all([turn, ...tests]);
        return {
          ...transition,
          to: last ? transition.to : from,
          guard: guard === TRUE ? undefined : guard,
          sync: part.sync,
          clockGuard: i <= tentative ? transition.clockGuard : undefined,
          resets: last ? transition.resets : undefined,
          effect: [...effect, ...progress],
          orderings: orderingsOn(transition, part, i + 1),
          origin: { ...origin, part: i + 1, ...(i < tentative && { tentative: true }) },
        };
      });
    });
  }

  /** The ways back to the first part. A try has failed only if the values that it read open no other transition. */
  private retries(outline: Outline, leaving: readonly Transition[]): Transition[] {
    const { transition, parts, tentative, counter } = outline;
    if (!counter) return [];
    const { from, position } = transition;
    const retry = (guard: Expr, more?: Partial<UserOrigin>): Transition => {
      const origin = { ...(transition.origin as UserOrigin), part: 0, ...more };
      return { from, to: from, guard, effect: reset(outline), origin, position };
    };
    const outdated = parts
      .slice(0, tentative)
      .map(({ stale }, i) => all([binary(counter, "==", literal(i + 1)), stale!]));
    const open = balancedAny(leaving.filter((other) => other !== transition).map((other) => this.isOpen(other)));
    const failed = outdated.flatMap((condition, i) => {
      const { tests, asRead } = parts[i + 1];
      return asRead ? [all([condition, not(tests[0]), not(asRead(open))])] : [];
    });
    return [retry(any(outdated), { tentative: true }), ...(failed.length > 0 ? [retry(any(failed))] : [])];
  }

  /** Whether the process can take it without a partner, and at any time. */
  private isOpen(transition: Transition): Expr {
    const { model } = this;
    const { sync, clockGuard } = transition;
    if (clockGuard?.length || (sync && isRendezvous(model, sync))) return FALSE;
    return all([sync ? bufferAllows(model, sync) : TRUE, guardPasses(model, transition)]);
  }

  private get moment(): VariableRef {
    return this.local("effect_part", "int");
  }

  private local(purpose: string, type: Type): VariableRef {
    const { name } = this.process;
    if (!this.locals.has(purpose)) {
      this.locals.set(purpose, zeroed(this.fresh(`${purpose}_${name}`), type, { role: "split", process: name }));
    }
    return localRef(name, this.locals.get(purpose)!.name);
  }
}

function reset({ counter, registers }: Outline): Assignment[] {
  return counter ? [counter, ...registers].map((local) => assign(local, FALSE)) : [];
}

function variants({ tests, effect, optional }: Part): Pick<Part, "tests" | "effect">[] {
  if (!optional) return [{ tests, effect }];
  return [
    { tests: [...tests, not(optional.when)], effect: effect.filter((one) => one !== optional.assignment) },
    { tests: [...tests, optional.when], effect },
  ];
}

/** An atomic write goes with its part, and a fence before the first unless it names another. */
function orderingsOn({ orderings = [] }: Transition, { effect }: Part, number: number): Ordering[] | undefined {
  const own = orderings.flatMap((one): Ordering[] => {
    if (one.kind !== "atomic") return partOf(one) === number ? [{ kind: one.kind }] : [];
    return effect.some(({ target }) => isGlobal(target) && target.name === one.variable) ? [one] : [];
  });
  return own.length > 0 ? own : undefined;
}

function partOf(ordering: Ordering): number {
  return ("part" in ordering && ordering.part) || 1;
}

function refuseMissingParts({ orderings = [], position }: Transition, parts: number): void {
  const beyond = orderings.find((one) => partOf(one) > parts);
  if (!beyond) return;
  const message = `there is a ${beyond.kind} before part ${partOf(beyond)} of this step, but its last part is ${parts}`;
  throw new InputError(error("unknown-part", message, position));
}
