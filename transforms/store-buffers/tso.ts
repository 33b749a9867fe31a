/**
 * Total store order: one queue for each process, oldest entry first. `n_P` is its length, `sb_P` holds the values, and
 * `at_P` says where each goes.
 */
import { fits } from "../../src/model/arithmetic.js";
import { assign, binary, FALSE, globalRef, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import { flatMap, times } from "../../src/model/lists.js";
import type { Assignment, Transition, Type } from "../../src/model/model.js";
import { isShared } from "../../src/model/placement.js";
import type { Slots } from "../../src/model/slots.js";
import { targets } from "../../src/model/traverse.js";
import {
  type Aim,
  footprints,
  type Hit,
  type Owner,
  type QueueLayout,
  type StoreBuffer,
  touches,
  zeroed,
} from "./buffer.js";
import { constantValue, fixedElement } from "./indices.js";
import { type Block, destinations, entryAt, narrowed, numberLocations, typeFor } from "./places.js";
import type { Plan } from "./plan.js";

/** Room for the longest step. Atomic writes count too, so that a placement never changes the bound. */
export function tsoCapacity(transitions: readonly Transition[], depth: number, slots: Slots): number {
  const stores = (transition: Transition): number => targets(transition).filter((one) => isShared(one, slots)).length;
  return transitions.reduce((most, transition) => Math.max(most, stores(transition)), depth);
}

export class TsoBuffer implements StoreBuffer {
  readonly queues: QueueLayout[];
  private readonly blocks: ReadonlyMap<string, Block>;
  private readonly capacity: number;
  private readonly valueType: Type;
  private readonly length: VariableRef;
  private readonly values: string;
  private readonly places: string;
  private readonly cells: readonly { readonly at: VariableRef; readonly value: VariableRef }[];

  constructor(
    private readonly owner: Owner,
    depth: number,
  ) {
    const written = footprints(owner);
    const origin = { role: "buffer", process: owner.name } as const;
    const declare = (prefix: string, type: Type, length?: number): string =>
      owner.declare(zeroed(`${prefix}_${owner.name}`, type, origin, length));
    const transitions = owner.plans.map(({ transition }) => transition);
    this.capacity = tsoCapacity(transitions, depth, owner.slots);
    this.valueType = written.some(({ variable }) => variable.type === "int") ? "int" : "byte";
    const placeType = typeFor(
      written.reduce((sum, { variable }) => sum + variable.initial.length, 0),
      owner,
    );
    this.values = declare("sb", this.valueType, this.capacity);
    this.places = declare("at", placeType, this.capacity);
    this.length = globalRef(declare("n", typeFor(this.capacity, owner)));
    this.blocks = numberLocations(written, placeType, owner);
    this.cells = times(this.capacity, (i) => ({
      at: globalRef(this.places, literal(i)),
      value: globalRef(this.values, literal(i)),
    }));
    this.queues = [this.queue()];
  }

  hits(reference: VariableRef): Hit[] {
    const block = this.blocks.get(reference.name);
    if (!block || !touches(block, reference, this.owner.slots)) return [];
    const place = this.fixedPlace(reference) ?? binary(reference.index!, "+", literal(block.first));
    return this.cells.map(({ at, value }) => ({ test: binary(at, "==", place), value })).reverse();
  }

  /** Reads do not see the new entry until it has its place, so the value and the index both see the old queue. */
  push(target: VariableRef, value: Expr): Assignment[] {
    const { length } = this;
    const { variable, table } = this.blocks.get(target.name)!;
    const cell = { kind: "variable", name: this.values, index: length, position: target.position } as const;
    return [
      ...this.storeAs(variable.type, cell, value),
      assign(globalRef(this.places, length), this.fixedPlace(target) ?? { ...target, name: table! }),
      assign(length, binary(length, "+", TRUE)),
    ];
  }

  /** The queue is empty at this point of the step. */
  bypass(target: VariableRef, value?: Expr): Assignment[] {
    return value ? [assign(target, value)] : [];
  }

  storeFence(): Assignment[] {
    return [];
  }

  inOrder(): Expr {
    return TRUE;
  }

  hasRoom(_: Plan, aims: readonly Aim[]): Expr {
    return binary(this.length, "<=", literal(this.capacity - aims.length));
  }

  overflows(aims: readonly Aim[]): Expr {
    return binary(this.length, ">", literal(this.capacity - aims.length));
  }

  private fixedPlace(reference: VariableRef): Expr | undefined {
    const element = fixedElement(reference, this.owner.slots);
    return element === undefined ? undefined : literal(this.blocks.get(reference.name)!.first + element);
  }

  /** A byte in a queue of ints has to overflow as a byte does. */
  private storeAs(type: Type, cell: VariableRef, value: Expr): Assignment[] {
    const constant = constantValue(value, this.owner.slots);
    if (type === this.valueType || (constant !== undefined && fits(constant, type))) return [assign(cell, value)];
    const narrow = { ...this.owner.scratch("value", type), position: cell.position };
    return [assign(narrow, value), assign(cell, narrow), assign(narrow, FALSE)];
  }

  private queue(): QueueLayout {
    const { length, capacity, cells } = this;
    const blocks = [...this.blocks.values()];
    const shift = [
      ...flatMap(cells, ({ at, value }, i) => [
        assign(at, cells[i + 1]?.at ?? FALSE),
        assign(value, cells[i + 1]?.value ?? FALSE),
      ]),
      assign(length, binary(length, "-", TRUE)),
    ];
    const flushes = flatMap(blocks, (block) =>
      destinations(block, cells[0].at).map(({ guard, memory }) => ({
        guard,
        effect: [assign(memory, narrowed(cells[0].value, block, blocks)), ...shift],
      })),
    );
    const decode: QueueLayout["decode"] = (valueOf) =>
      cells.slice(0, valueOf(length)).map(({ at, value }) => entryAt(blocks, valueOf(at), valueOf(value)));
    return { owner: this.owner.name, name: this.owner.name, capacity, empty: not(length), length, flushes, decode };
  }
}
