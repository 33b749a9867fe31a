/**
 * Store buffers of any length, each queue replaced by a summary. Every run of the real queues is a run of the
 * summaries, with the same memory, reads and emptiness. docs/internals/unbounded.md has the argument.
 *
 * Under TSO, a process has one summary, its line. Under PSO it has one for each location, and with store fences a line
 * before those: it holds the first fence that still matters and all that follows, and passes stores on in order.
 */
import { groupBy } from "../../../src/analysis/groups.js";
import { fits } from "../../../src/model/arithmetic.js";
import { all, assign, binary, FALSE, globalRef, literal, not, TRUE } from "../../../src/model/build.js";
import { error, InputError } from "../../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../../src/model/expression.js";
import type { Assignment, Model, Type } from "../../../src/model/model.js";
import type { Memory } from "../../../src/model/placement.js";
import { footprints, type Hit, type Owner, type QueueLayout, type StoreBuffer, touches, zeroed } from "../buffer.js";
import { allOf, firstHit } from "../chains.js";
import { fixedElement } from "../indices.js";
import type { Plan, Summary } from "../plan.js";
import { type Block, destinations, entryAt, narrowed, numberLocations, typeFor } from "../places.js";
import { Layout } from "./layout.js";
import { type Exit, exitsOf } from "./exits.js";
import { tagsOf } from "./precision.js";
import { type Store, type SummaryQueue, zero } from "./queue.js";
import { writesAlone } from "./writers.js";

/** A location's queue, and the condition under which a reference names it. */
interface Lane {
  readonly queue: SummaryQueue;
  readonly test: Expr;
}

export class SummaryBuffer implements StoreBuffer {
  readonly queues: QueueLayout[];
  readonly overflowed?: Expr;
  private readonly blocks: ReadonlyMap<string, Block>;
  private readonly tags: ReadonlyMap<string, Expr>;
  private readonly line?: SummaryQueue;
  /** By variable: a queue for each element, or one of arrays if some write computes its index. */
  private readonly rows = new Map<string, SummaryQueue | Map<number, SummaryQueue>>();
  /** The place of a store fence in the line. */
  private readonly fence?: Expr;
  private readonly placeType: Type;
  private readonly transit = new Map<string, VariableRef>();

  constructor(
    private readonly owner: Owner,
    private readonly source: Model,
    memory: Memory,
    private readonly summary: Summary,
  ) {
    const written = footprints(owner);
    const fenced = owner.plans.some(({ storeFence }) => storeFence);
    if (fenced && summary.stepsMatter) {
      const message = `a summary of the store fences of ${owner.name} takes steps of its own, and ${summary.stepsMatter}`;
      throw new InputError(error("no-summary", message, undefined, "give a depth"));
    }
    const places = written.reduce((sum, { variable }) => sum + variable.initial.length, Number(fenced));
    this.placeType = typeFor(places, owner);
    this.blocks = numberLocations(written, this.placeType, owner);
    this.tags = tagsOf(source, owner, summary.precision);
    const layout = new Layout(owner, summary, this.tags);
    const { sources } = layout;
    if (fenced) this.fence = literal(places);
    if (memory === "tso" || fenced)
      this.line = layout.queue({ suffix: "", sources, placeType: this.placeType, fenced });
    if (memory === "pso") this.declareRows(layout);
    this.overflowed = layout.overflowed;
    const lanes = this.laneLayouts();
    this.queues = this.line ? [...lanes, this.lineLayout(this.line)] : lanes;
  }

  hits(reference: VariableRef): Hit[] {
    const block = this.blockOf(reference);
    if (!block) return [];
    const index = this.indexOf(reference);
    const place = plus(index, block.first);
    return [
      ...(this.line?.cells.slots ?? []).map((slot) => ({ test: binary(slot.place!, "==", place), value: slot.value! })),
      ...this.lanes(block, index).map(({ queue: { cells }, test }) => ({
        test: all([test, binary(cells.length, ">", FALSE)]),
        value: cells.slots[0].value!,
      })),
    ];
  }

  push(target: VariableRef, computed: Expr, { transition }: Plan): Assignment[] {
    const { line, owner } = this;
    const block = this.blockOf(target)!;
    const stage = new Stage(owner.scratch);
    const index = this.locate(target, stage);
    const value = stage.hold("value", block.variable.type, computed);
    const tag = stage.hold("tag", "int", this.tags.get(transition.to)!);
    const store = { value, tag, place: plus(index, block.first) };
    const location = globalRef(target.name, target.index && index);
    const terse = this.summary.terse?.has(owner.name) && writesAlone(this.source, owner.name, target);
    const wanted = terse ? binary(value, "!=", firstHit(this.hits(location), location)) : TRUE;
    const [lane] = this.lanes(block, index);
    if (!line || !lane) return stage.around((line ?? lane.queue).push(store, wanted, owner.scratch));
    return stage.around([
      ...line.push(store, all([wanted, binary(line.cells.length, ">", FALSE)]), owner.scratch),
      ...lane.queue.push(store, all([wanted, line.empty]), owner.scratch),
    ]);
  }

  /** The line is empty at this point of the step. */
  bypass(target: VariableRef, value?: Expr): Assignment[] {
    const write = value ? [assign(target, value)] : [];
    const block = this.blockOf(target);
    if (!block || this.rows.size === 0) return write;
    const stage = new Stage(this.owner.scratch);
    const lanes = this.lanes(block, this.locate(target, stage));
    return stage.around([...write, ...lanes.flatMap(({ queue, test }) => queue.clear(test))]);
  }

  /** A fence with no pending store since the last one changes nothing. */
  storeFence(): Assignment[] {
    const { line, fence } = this;
    if (!line || !fence) return [];
    const needed = all([binary(line.cells.slots[0].place!, "!=", fence), not(all([line.empty, this.lanesEmpty()]))]);
    return line.push({ place: fence, value: FALSE, tag: FALSE }, needed, this.owner.scratch);
  }

  inOrder({ writes }: Plan): Expr {
    return this.fence && writes.some(({ route }) => route === "atomic") ? this.line!.empty : TRUE;
  }

  hasRoom(): Expr {
    return TRUE;
  }

  overflows(): Expr {
    return FALSE;
  }

  private declareRows(layout: Layout): void {
    for (const [name, sources] of groupBy(layout.sources, ({ variable }) => variable)) {
      const { variable, computed } = this.blocks.get(name)!;
      if (computed) {
        this.rows.set(name, layout.queue({ suffix: `_${name}`, sources, elements: variable.initial.length }));
        continue;
      }
      const queues = Array.from(
        groupBy(sources, ({ element }) => element!),
        ([element, sources]) =>
          [element, layout.queue({ suffix: `_${name}${variable.array ? `_${element}` : ""}`, sources })] as const,
      );
      this.rows.set(name, new Map(queues));
    }
  }

  private blockOf(reference: VariableRef): Block | undefined {
    const block = this.blocks.get(reference.name);
    return block && touches(block, reference, this.owner.slots) ? block : undefined;
  }

  private indexOf(reference: VariableRef): Expr {
    const element = fixedElement(reference, this.owner.slots);
    return element === undefined ? reference.index! : literal(element);
  }

  /** The target's element, which nothing later in the step can change. A bad index fails here, or in the write. */
  private locate(target: VariableRef, stage: Stage): Expr {
    const { table, first } = this.blocks.get(target.name)!;
    const index = this.indexOf(target);
    if (fixedElement(target, this.owner.slots) !== undefined) return index;
    return stage.hold("index", "int", table ? binary({ ...target, name: table }, "-", literal(first)) : index);
  }

  private lanes({ variable }: Block, index: Expr): Lane[] {
    const row = this.rows.get(variable.name);
    if (!row) return [];
    if (!(row instanceof Map)) return [{ queue: row.at(index), test: TRUE }];
    if (index.kind === "literal") return row.has(index.value) ? [{ queue: row.get(index.value)!, test: TRUE }] : [];
    return Array.from(row, ([element, queue]) => ({ queue, test: binary(index, "==", literal(element)) }));
  }

  private allLanes(): { block: Block; element: number; queue: SummaryQueue }[] {
    return [...this.blocks.values()].flatMap((block) =>
      [...block.elements].flatMap((element) =>
        this.lanes(block, literal(element)).map(({ queue }) => ({ block, element, queue })),
      ),
    );
  }

  private lanesEmpty(): Expr {
    return allOf(this.allLanes().map(({ queue }) => queue.empty));
  }

  /** The line can fill a location's queue while the owner stands still, so that counts as empty only if both are. */
  private laneLayouts(): QueueLayout[] {
    const { owner, line } = this;
    return this.allLanes().map(({ block: { variable }, element, queue }) => {
      const { slots, length } = queue.cells;
      const location = { variable: variable.name, element };
      const memory = globalRef(variable.name, variable.array ? literal(element) : undefined);
      const name = `${owner.name}:${variable.name}${variable.array ? `[${element}]` : ""}`;
      const exit = { takes: () => TRUE, effect: [assign(memory, queue.oldest("value"))] };
      return {
        ...exitsOf(name, queue, [exit]),
        owner: owner.name,
        location,
        empty: all([queue.empty, line?.empty ?? TRUE]),
        decode: (valueOf) =>
          slots
            .slice(0, valueOf(length))
            .map(({ value }) => ({ ...location, value: valueOf(value!) }))
            .reverse(),
      };
    });
  }

  private lineLayout(line: SummaryQueue): QueueLayout {
    const { owner, fence } = this;
    const blocks = [...this.blocks.values()];
    const { slots, length } = line.cells;
    const exits = blocks.flatMap((block) =>
      destinations(block, line.oldest("place")).map(({ memory }, i): Exit => {
        const value = narrowed(line.oldest("value"), block, blocks);
        return {
          takes: ({ place }) => destinations(block, place!)[i].guard,
          effect: fence ? this.passOn(line, block, memory.index ?? FALSE, value) : [assign(memory, value)],
        };
      }),
    );
    if (fence) exits.push({ takes: ({ place }) => binary(place!, "==", fence), waits: this.lanesEmpty(), effect: [] });
    return {
      ...exitsOf(owner.name, line, exits),
      owner: owner.name,
      empty: line.empty,
      decode: (valueOf) =>
        slots
          .slice(0, valueOf(length))
          .filter(({ place }) => fence?.kind !== "literal" || valueOf(place!) !== fence.value)
          .map(({ place, value }) => entryAt(blocks, valueOf(place!), valueOf(value!)))
          .reverse(),
    };
  }

  /** MM and the owner both take this step, so what it holds on the way is in globals. */
  private passOn(line: SummaryQueue, block: Block, element: Expr, value: Expr): Assignment[] {
    const { name: process, declare } = this.owner;
    const scratch: Owner["scratch"] = (purpose, type) => {
      const name = `moved_${purpose}_${type}_${process}`;
      if (!this.transit.has(name))
        this.transit.set(name, globalRef(declare(zeroed(name, type, { role: "scratch", process }))));
      return this.transit.get(name)!;
    };
    const stage = new Stage(scratch);
    const [{ queue }] = this.lanes(block, stage.hold("index", "int", element));
    const store: Store = {
      value: stage.hold("value", block.variable.type, value),
      tag: line.cells.slots[0].tag ? stage.hold("tag", "int", line.oldest("tag")) : FALSE,
    };
    return stage.around(queue.push(store, TRUE, scratch));
  }
}

/** Values that are computed once, and used all through an update of a summary. */
class Stage {
  private readonly held: Assignment[] = [];

  constructor(private readonly scratch: Owner["scratch"]) {}

  /** A value that is too large for the type fails or wraps, as it would in memory. */
  hold(purpose: string, type: Type, value: Expr): Expr {
    if (value.kind === "literal" && fits(value.value, type)) return value;
    this.held.push(assign(this.scratch(purpose, type), value));
    return this.held.at(-1)!.target;
  }

  around(update: readonly Assignment[]): Assignment[] {
    return [...this.held, ...update, ...zero(this.held.map(({ target }) => target))];
  }
}

function plus(index: Expr, offset: number): Expr {
  return index.kind === "literal" ? literal(index.value + offset) : binary(index, "+", literal(offset));
}
