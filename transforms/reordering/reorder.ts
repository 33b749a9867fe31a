/**
 * Lets each thread of a litmus test perform its accesses in any order that its architecture allows, over one memory. That
 * is how RISC-V defines its model, and Arm's has been proved equal to such a form. Only the table of rules differs.
 */
import { variableNames } from "../../src/litmus/names.js";

import type { Ordering, Piece, Rules } from "../../src/litmus/paths/access.js";
import type { Memory } from "../../src/litmus/paths/memory.js";
import type { Program } from "../../src/litmus/paths/program.js";
import { Results } from "../../src/litmus/paths/results.js";
import { indivisible, orderOf } from "../../src/litmus/paths/rules.js";
import type { Input } from "../../src/litmus/paths/terms.js";
import { buildModel, globalRef, inState, localRef } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, Variable } from "../../src/model/model.js";
import { Numbering } from "./numbering.js";
import { type CheckedReadout, readoutOf } from "./readout.js";
import { END, type OrderedPath, OWN_NAMES, passingLoads, type Shared, ThreadProcess } from "./thread.js";

/** By thread and instruction. */
export type Orderings = readonly (readonly Ordering[])[];

export interface Reordered extends CheckedReadout {
  readonly program: Program;
  readonly rules: Rules;
  readonly orderings: Orderings;
  readonly results: Results;
  readonly numbering: Numbering;
  /** Of its deadlocks, those in which `final` holds are the final states. */
  readonly model: Model;
  readonly final: readonly Expr[];
  readonly threads: readonly ThreadProcess[];
}

export function ownOrderings({ test }: Program): Orderings {
  return test.threads.map((code) => code.map(({ ordering }) => ordering));
}

/** Throws `TooLarge`, or an `InputError`. */
export function reorder(program: Program, rules: Rules, orderings = ownOrderings(program)): Reordered {
  const { test, memory } = program;
  const results = new Results(program);
  const paths = program.paths.map((own, thread) =>
    own.map((path) => ({ path, order: orderOf(path, rules, orderings[thread]), pairs: indivisible(path, rules) })),
  );
  const { shared, variables } = share(memory, results, paths);
  const threads = paths.map((own, thread) => {
    const registers = results.registers.filter((register) => register.thread === thread);
    return new ThreadProcess(
      shared,
      thread,
      own,
      registers,
      ({ instruction }) => test.threads[thread][instruction].position,
    );
  });
  const readout = readoutOf(program, results, shared);
  const processes = threads.map(({ process }) => process);
  const codes = [...shared.numbering.coded].map(
    ([code, value]) => `${code} stands for ${memory.print(value, 64, true)}.`,
  );
  const notes = [
    `The litmus test ${test.name}, with its accesses in any order that the memory model allows.`,
    ...codes,
  ];
  const final = processes.map(({ name }) => inState(name, END));
  return {
    ...readout,
    program,
    rules,
    orderings,
    results,
    numbering: shared.numbering,
    threads,
    final,
    model: buildModel({ variables, processes, notes }),
  };
}

/** Such as `x`, `t[2]`, or `x+1` for bytes within a word. */
export function labelOf({ cells }: Memory, { cell, offset }: Piece): string {
  const { name, length, bytes } = cells[cell];
  return name + (length ? `[${Math.floor(offset / bytes)}]` : "") + (offset % bytes ? `+${offset % bytes}` : "");
}

function share(
  memory: Memory,
  results: Results,
  paths: readonly (readonly OrderedPath[])[],
): { shared: Shared; variables: Variable[] } {
  const numbering = new Numbering();
  const references = new Map<Input, VariableRef>();
  const variables: Variable[] = [];
  const declare = (name: string, initial: number): VariableRef => {
    variables.push({ name, type: "int", constant: false, array: false, initial: [initial] });
    return globalRef(name);
  };
  const registerNames = new Set(results.registers.map(({ name }) => name.replace(/\W/g, "_")));
  const fresh = variableNames(
    new RegExp([OWN_NAMES.source, ...[...registerNames].map((name) => `^${name}$`)].join("|")),
  );
  for (const register of results.registers)
    references.set(register, localRef(`P${register.thread}`, register.name.replace(/\W/g, "_")));
  for (const piece of memory.cells.flatMap(({ pieces }) => pieces)) {
    references.set(piece, declare(fresh(labelOf(memory, piece).replace("]", "")), numbering.numberOf(piece.initial)));
  }
  const variableOf = (input: Input): VariableRef => references.get(input)!;
  const traced = new Set(
    paths
      .flat()
      .flatMap((one) => [
        ...passingLoads(one).map(([{ piece }]) => piece),
        ...one.path.accesses.flatMap(({ echoes, pieces }) => (echoes ? pieces : [])),
      ]),
  );
  const writers = new Map([...traced].map((piece) => [piece, declare(`writer_${variableOf(piece).name}`, 0)]));
  const paired = paths.map((own) => new Set(own.flatMap(({ pairs }) => pairs.flatMap(({ pieces }) => pieces))));
  const shared: Shared = {
    numbering,
    variableOf,
    writerOf: (piece) => writers.get(piece),
    holdersOf: (piece) =>
      paired.map((own, thread) =>
        own.has(piece) ? localRef(`P${thread}`, `holds_${variableOf(piece).name}`) : undefined,
      ),
    identify: (thread, { access }) => 1 + thread + paths.length * access,
  };
  return { shared, variables };
}
