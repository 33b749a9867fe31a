// Turns a thread into a process. An instruction is one step, or two if it reads and writes memory without a lock.

import { all, any, assign, buildProcess, FALSE, localRef, not, TRUE } from "../../model/build.js";
import type { VariableRef } from "../../model/expression.js";
import { flatMap } from "../../model/lists.js";
import type { Process, Transition, TransitionOrigin, Variable } from "../../model/model.js";
import type { PlacementItem } from "../../model/placement.js";
import type { Position } from "../../model/source.js";
import { type Referent, referents } from "./addressing.js";
import type { Instruction, Thread } from "./instruction.js";
import { changedRegisters, modifies } from "./mnemonics.js";
import { type Branch, type Context, demand, type Flag, FLAGS_TESTED, flagsPass, Semantics } from "./semantics.js";
import type { Storage } from "./storage.js";

/** An instruction that takes a step, with the items that would order it. */
export interface Site {
  readonly thread: number;
  readonly instruction: Instruction;
  /** Each acts as that instruction would just before this one. */
  readonly mfence: readonly PlacementItem[];
  readonly sfence: readonly PlacementItem[];
  /** Make its write a locked one. There are none if it writes no memory. */
  readonly lock: readonly PlacementItem[];
  /** Its steps that do not touch memory, and those that only make an unlocked store. */
  readonly quiet: readonly TransitionOrigin[];
  readonly storing: readonly TransitionOrigin[];
}

export const END = "end";

export class ThreadTranslation implements Context {
  readonly changed: ReadonlySet<string>;
  readonly flags: ReadonlySet<Flag>;
  readonly sites: Site[] = [];
  /** The thread's own fences and locks. */
  readonly placement: PlacementItem[] = [];
  private readonly name: string;
  private readonly transitions: Transition[] = [];
  private readonly locals = new Map<string, Variable>();

  constructor(
    readonly storage: Storage,
    readonly thread: number,
    private readonly code: Thread,
  ) {
    this.name = `P${thread}`;
    this.changed = new Set(flatMap(code, (instruction) => changedRegisters(instruction, storage.accumulator)));
    this.flags = new Set(flatMap(code, ({ when }) => (when ? FLAGS_TESTED[when.holds] : [])));
    const targets = new Set(code.map(({ target }) => target));
    // An inert instruction shares the step of the next, unless a jump can come between them.
    for (let first = 0, last = 0; last < code.length; last++) {
      if (isInert(code[last]) && last + 1 < code.length && !targets.has(last + 1)) continue;
      this.addGroup(first, last);
      first = last + 1;
    }
  }

  local(name: string): VariableRef {
    const type = name === "loaded" || name === "swap" ? "int" : "byte";
    this.locals.set(name, { name, type, constant: false, array: false, initial: [0] });
    return localRef(this.name, name);
  }

  process(): Process {
    const { name, transitions } = this;
    const states = [...new Set([...transitions.map(({ from }) => from), END])];
    const variables = [...this.storage.variables(this.thread), ...this.locals.values()];
    return buildProcess({ name, states, variables, transitions });
  }

  private state(index: number): string {
    return index < this.code.length ? `i${index + 1}` : END;
  }

  private addGroup(first: number, last: number): void {
    const instruction = this.code[last];
    const from = this.state(first);
    const added = this.addSteps(instruction, from, this.state(last + 1));
    const entries = added.filter((transition) => transition.from === from);
    const lock = flatMap(added, (transition) => {
      const write = transition.effect.find(({ target }) => target.process === undefined);
      if (!write) return [];
      const [fence] = itemsOn([transition], "fence");
      return [
        fence,
        { kind: "atomic", process: this.name, transition: fence.transition, variable: write.target.name } as const,
      ];
    });
    const origins = added.map(({ origin }) => origin);
    const touches = instruction.operands.some(({ kind }) => kind === "memory");
    const stores = instruction.operation === "mov" && instruction.operands[0].kind === "memory";
    const site = {
      thread: this.thread,
      instruction,
      mfence: itemsOn(entries, "fence"),
      sfence: itemsOn(entries, "sfence"),
      lock,
      quiet: touches ? [] : origins,
      storing: stores ? origins : [],
    };
    const has = (fence: string): boolean =>
      this.code.slice(first, last + 1).some(({ operation }) => operation === fence);
    if (instruction.locked) this.placement.push(...lock.filter(({ kind }) => kind === "atomic"));
    if (instruction.locked || has("mfence")) this.placement.push(...site.mfence);
    else if (has("sfence")) this.placement.push(...site.sfence);
    this.sites.push(site);
  }

  private addSteps(instruction: Instruction, from: string, to: string): Transition[] {
    const { operation, operands, bits, when, target, position } = instruction;
    if (isInert(instruction)) return this.add(from, to, [{ guard: TRUE, effect: [] }], position);
    if (operation === "jump") {
      const taken = flagsPass(this, when);
      return [
        ...this.add(from, this.state(target!), [{ guard: taken, effect: [] }], position),
        ...this.add(from, to, when ? [{ guard: not(taken), effect: [] }] : [], position),
      ];
    }
    const memory = operands.find((operand) => operand.kind === "memory");
    if (!memory) return this.add(from, to, new Semantics(this, instruction).branches(), position);
    const cells = referents(this, memory, bits);
    const astray = { guard: not(any(cells.map(({ guard }) => guard))), effect: [] };
    const failing = cells[0]?.guard === TRUE ? [] : [{ ...astray, effect: demand(this, "bad_address", FALSE) }];
    return [...this.addAccess(instruction, cells, from, to), ...this.add(from, to, failing, position)];
  }

  private addAccess(instruction: Instruction, cells: readonly Referent[], from: string, to: string): Transition[] {
    const { operation, operands, locked, position } = instruction;
    const loaded = modifies(operation) && operands[0].kind === "memory" && !locked ? this.local("loaded") : undefined;
    const branches = flatMap(cells, ({ guard: aimed, cell }) =>
      new Semantics(this, instruction, { target: cell, value: loaded ?? cell }).branches().map(({ guard, effect }) => ({
        guard: all([aimed, guard]),
        effect: loaded ? [...effect, assign(loaded, FALSE)] : effect,
      })),
    );
    if (!loaded) return this.add(from, to, branches, position);
    const loads = cells.map(({ guard, cell }) => ({ guard, effect: [assign(loaded, cell)] }));
    const between = `${from}_store`;
    return [...this.add(from, between, loads, position), ...this.add(between, to, branches, position)];
  }

  private add(from: string, to: string, branches: readonly Branch[], position: Position): Transition[] {
    return branches.map(({ guard, effect }) => {
      const origin = { kind: "user", process: this.name, transition: this.transitions.length + 1 } as const;
      const transition = { from, to, guard: guard === TRUE ? undefined : guard, effect, origin, position };
      this.transitions.push(transition);
      return transition;
    });
  }
}

export function itemsOn(transitions: readonly Transition[], kind: "fence" | "sfence"): PlacementItem[] {
  return flatMap(transitions, ({ origin }) =>
    origin.kind === "user" ? [{ kind, process: origin.process, transition: origin.transition }] : [],
  );
}

export function isInert({ operation }: Instruction): boolean {
  return operation === "mfence" || operation === "sfence" || operation === "nop";
}
