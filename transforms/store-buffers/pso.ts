/**
 * Partial store order: a queue for each process and location. A queue is a row of cells with the newest entry first,
 * so a read tests one validity bit at any depth. With a single cell, this is Havel's `sb_x_P` and `i_x_P`.
 *
 * In a process with store fences, each entry also has an age: the number of fences that separate it from the stores
 * being issued now. Only entries of the greatest age may be flushed.
 */
import { all, assign, binary, conditional, FALSE, globalRef, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, Type } from "../../src/model/model.js";
import { balancedAny } from "../../src/model/readiness.js";
import { expressions, isGlobal, subexpressions, targets } from "../../src/model/traverse.js";
import {
  type Aim,
  type Footprint,
  footprints,
  type Hit,
  type Owner,
  type QueueLayout,
  type StoreBuffer,
  touches,
  zeroed,
} from "./buffer.js";
import { allOf, firstHit } from "./chains.js";
import { fixedElement, indexHas } from "./indices.js";
import type { Plan } from "./plan.js";

interface Cell {
  readonly value: VariableRef;
  readonly valid: VariableRef;
  readonly age?: VariableRef;
}

/** The queues of one variable. For an array, each part of a cell is an array too. */
interface Row extends Footprint {
  readonly cells: readonly Cell[];
  /** If present, those arrays have room only for these elements, in this order. */
  readonly sparse?: readonly number[];
}

/** Where each of many processes writes its own elements of a long array, whole copies would be quadratic. */
const SPARSE = { leastLength: 64, mostElements: 8 };

export class PsoBuffer implements StoreBuffer {
  readonly queues: QueueLayout[];
  private readonly rows: ReadonlyMap<string, Row>;
  /** The cells of all queues, if entries have ages. */
  private readonly aging: Required<Cell>[];

  constructor(
    private readonly owner: Owner,
    private readonly depth: number,
  ) {
    const written = footprints(owner);
    const entries = depth * written.reduce((sum, { elements }) => sum + elements.size, 0);
    const ageType = owner.plans.some(({ storeFence }) => storeFence) ? (entries > 255 ? "int" : "byte") : undefined;
    const rows = written.map((footprint) => this.declareRow(footprint, ageType));
    this.rows = new Map(rows.map((row) => [row.variable.name, row]));
    this.aging = ageType ? (rows.flatMap(locations).flatMap((at) => this.cells(at)) as Required<Cell>[]) : [];
    this.queues = rows.flatMap(locations).map((location) => this.queue(location));
  }

  hits(reference: VariableRef): Hit[] {
    if (!this.holds(reference)) return [];
    const { sparse } = this.rows.get(reference.name)!;
    if (sparse && fixedElement(reference, this.owner.slots) === undefined) {
      return sparse.map((element) => {
        const [{ valid, value }] = this.cells({ ...reference, index: literal(element) });
        return { test: all([binary(reference.index!, "==", literal(element)), valid]), value };
      });
    }
    const [{ valid, value }] = this.cells(reference);
    return [{ test: valid, value }];
  }

  /** The entries move back by one, unless the queue is full. Reads see only the first cell, which changes last. */
  push(target: VariableRef, value: Expr): Assignment[] {
    const cells = this.cells(target);
    const full = cells.at(-1)!.valid;
    const pairs = cells
      .slice(1)
      .map((cell, i) => [cell, cells[i]])
      .reverse();
    const move = (to?: VariableRef, from?: VariableRef): Assignment[] =>
      to && from ? [assign(to, conditional(full, to, from))] : [];
    return [
      ...pairs.flatMap(([to, from]) => [...move(to.value, from.value), ...move(to.age, from.age)]),
      ...pairs.map(([to, from]) => assign(to.valid, from.valid)),
      ...this.follow(target, assign(cells[0].value, value), ([{ valid, age }]) => [assign(valid, TRUE), ...clear(age)]),
    ];
  }

  bypass(target: VariableRef, value?: Expr): Assignment[] {
    const write = value && assign(target, value);
    if (!this.holds(target)) return write ? [write] : [];
    const discard = (cells: Cell[]): Assignment[] => cells.flatMap((cell) => clear(cell.valid, cell.value));
    return write ? this.follow(target, write, discard) : discard(this.cells(target));
  }

  /** A fence with no store since the last one changes nothing, which keeps ages bounded. */
  storeFence(): Assignment[] {
    if (this.aging.length === 0) return [];
    const young = this.owner.scratch("young", "byte");
    return [
      assign(young, balancedAny(this.aging.map(({ valid, age }) => all([valid, not(age)])))),
      ...this.aging.map(({ valid, age }) => assign(age, binary(age, "+", binary(valid, "and", young)))),
      assign(young, FALSE),
    ];
  }

  inOrder({ writes }: Plan): Expr {
    return writes.some(({ route }) => route === "atomic") ? allOf(this.aging.map(({ age }) => not(age))) : TRUE;
  }

  /** To replace an entry from before a store fence would let later stores overtake it. */
  hasRoom({ storeFence }: Plan, aims: readonly Aim[]): Expr {
    if (this.aging.length === 0) return TRUE;
    const queues = aims.flatMap((aim) => this.candidates(aim));
    return not(balancedAny(queues.map((cells) => all([cells.at(-1)!.valid, storeFence ? TRUE : cells[0].age!]))));
  }

  overflows(aims: readonly Aim[]): Expr {
    const meetsFull = (aim: Aim, i: number): Expr[] => {
      const repeats = aims.slice(0, i).flatMap((earlier) => sameLocation(earlier, aim));
      return this.candidates(aim).map((cells) => {
        if (repeats.length === 0) return cells.at(-1)!.valid;
        const length = [...cells.map(({ valid }) => valid), ...repeats].reduce((a, b) => binary(a, "+", b));
        return binary(length, ">=", literal(this.depth));
      });
    };
    return balancedAny(aims.flatMap(meetsFull));
  }

  private declareRow(footprint: Footprint, ageType?: Type): Row {
    const { owner } = this;
    const { name, type, array, initial } = footprint.variable;
    const origin = { role: "buffer", process: owner.name, variable: name } as const;
    const sparse = this.isSparse(footprint) ? [...footprint.elements] : undefined;
    const cells = Array.from({ length: this.depth }, (_, i): Cell => {
      const part = (prefix: string, type: Type): VariableRef => {
        const wanted = `${prefix}${i === 0 ? "" : i + 1}_${name}_${owner.name}`;
        return globalRef(owner.declare(zeroed(wanted, type, origin, array ? (sparse ?? initial).length : undefined)));
      };
      return { value: part("sb", type), valid: part("i", "byte"), age: ageType && part("age", ageType) };
    });
    return { ...footprint, cells, sparse };
  }

  /** The process's steps must name every element outright. Only an assertion may compute an index. */
  private isSparse({ variable, elements }: Footprint): boolean {
    if (variable.initial.length < SPARSE.leastLength || elements.size > SPARSE.mostElements) return false;
    const { plans, slots } = this.owner;
    const isFixed = (node: Expr): boolean =>
      !isGlobal(node) || node.name !== variable.name || fixedElement(node, slots) !== undefined;
    return plans.every(({ transition }) =>
      [...expressions(transition), ...targets(transition)].every((expr) => subexpressions(expr).every(isFixed)),
    );
  }

  private queue(memory: VariableRef): QueueLayout {
    const cells = this.cells(memory);
    const element = memory.index?.kind === "literal" ? memory.index.value : 0;
    const location = { variable: memory.name, element };
    const guard = allOf([cells[0].valid, ...this.aging.map(({ age }) => binary(oldest(cells, "age"), ">=", age))]);
    return {
      owner: this.owner.name,
      name: `${this.owner.name}:${memory.name}${memory.index ? `[${element}]` : ""}`,
      location,
      capacity: this.depth,
      empty: not(cells[0].valid),
      length: cells.map(({ valid }): Expr => valid).reduce((a, b) => binary(a, "+", b)),
      flushes: [{ guard, effect: [assign(memory, oldest(cells, "value")), ...dropOldest(cells)] }],
      decode: (valueOf) =>
        cells.flatMap(({ valid, value }) => (valueOf(valid) ? [{ ...location, value: valueOf(value) }] : [])).reverse(),
    };
  }

  private holds(reference: VariableRef): boolean {
    const row = this.rows.get(reference.name);
    return row !== undefined && touches(row, reference, this.owner.slots);
  }

  private cells(reference: VariableRef): Cell[] {
    const { cells, sparse } = this.rows.get(reference.name)!;
    const index = sparse ? literal(sparse.indexOf(fixedElement(reference, this.owner.slots)!)) : reference.index;
    const at = (part: VariableRef): VariableRef => ({ ...part, index, position: reference.position });
    return cells.map(({ value, valid, age }) => ({ value: at(value), valid: at(valid), age: age && at(age) }));
  }

  private candidates({ variable, target }: Aim): Cell[][] {
    return (target ? [target] : locations(this.rows.get(variable)!)).map((location) => this.cells(location));
  }

  /** A write, then more on the same queue. In `a[a[0]] = 1` the write changes its own index, so that is saved first. */
  private follow(target: VariableRef, write: Assignment, rest: (cells: Cell[]) => Assignment[]): Assignment[] {
    const { variable, cells } = this.rows.get(target.name)!;
    const names = [target.name, cells[0].value.name];
    if (!indexHas(target, (node) => node.kind === "variable" && names.includes(node.name))) {
      return [write, ...rest(this.cells(target))];
    }
    const index = this.owner.scratch("index", variable.initial.length > 256 ? "int" : "byte");
    return [assign(index, target.index!), write, ...rest(this.cells({ ...target, index })), ...clear(index)];
  }
}

function locations({ variable, elements }: Footprint): VariableRef[] {
  return Array.from(elements, (element) => globalRef(variable.name, variable.array ? literal(element) : undefined));
}

function oldest([first, ...rest]: readonly Cell[], part: "value" | "age"): Expr {
  return firstHit(rest.map((cell) => ({ test: cell.valid, value: cell[part]! })).reverse(), first[part]!);
}

/** A cell keeps its entry if there is one behind it. */
function dropOldest(cells: readonly Cell[]): Assignment[] {
  return cells.flatMap(({ valid, value, age }, i) => {
    const behind = cells[i + 1]?.valid;
    if (!behind) return clear(valid, value, age);
    const parts = age ? [value, age] : [value];
    return [assign(valid, behind), ...parts.map((part) => assign(part, conditional(behind, part, FALSE)))];
  });
}

function clear(...parts: (VariableRef | undefined)[]): Assignment[] {
  return parts.flatMap((part) => (part ? [assign(part, FALSE)] : []));
}

/** 1 when two writes may share a location. There is no term if they never do. */
function sameLocation(a: Aim, b: Aim): Expr[] {
  if (a.variable !== b.variable) return [];
  const [i, j] = [a.target?.index, b.target?.index];
  if (i?.kind === "literal" && j?.kind === "literal") return i.value === j.value ? [TRUE] : [];
  return [i && j ? binary(i, "==", j) : TRUE];
}
