/** Declares the variables of one process's summaries, each with no more slots and parts than its stores need. */
import { globalRef } from "../../../src/model/build.js";
import type { Expr, VariableRef } from "../../../src/model/expression.js";
import type { Type } from "../../../src/model/model.js";
import { type Owner, zeroed } from "../buffer.js";
import { constantValue, fixedElement } from "../indices.js";
import { bufferedWrites, type Summary } from "../plan.js";
import { keptApart } from "./precision.js";
import { maskType, SummaryQueue } from "./queue.js";

/** A buffered write, as far as the text of the model tells. */
export interface Source {
  readonly variable: string;
  readonly type: Type;
  readonly element?: number;
  readonly value?: number;
  readonly tag: Expr;
}

export interface Shape {
  /** What the names of the variables end in, before the owner's. */
  readonly suffix: string;
  readonly sources: readonly Source[];
  /** Present if the queue takes stores to several locations. */
  readonly placeType?: Type;
  /** Whether it takes store fences too. */
  readonly fenced?: boolean;
  /** Present for the queues of a whole array. */
  readonly elements?: number;
}

export class Layout {
  readonly sources: readonly Source[];
  overflowed?: VariableRef;

  constructor(
    private readonly owner: Owner,
    private readonly summary: Summary,
    tags: ReadonlyMap<string, Expr>,
  ) {
    const { plans, slots } = owner;
    this.sources = plans.flatMap((plan) =>
      bufferedWrites(plan).map(({ target, value }) => ({
        variable: target.name,
        type: slots.variable(target).variable.type,
        element: fixedElement(target, slots),
        value: value && constantValue(value, slots),
        tag: tags.get(plan.transition.to)!,
      })),
    );
  }

  queue({ suffix, sources, placeType, fenced, elements }: Shape): SummaryQueue {
    const { precision, slots: most, fair } = this.summary;
    const keep = keptApart(precision);
    const needed = countStores(sources, placeType !== undefined) + Number(!!fenced) + Math.max(0, keep - 1);
    const count = Math.min(needed, most);
    const variable = placeType ? undefined : sources[0].variable;
    const cell = (prefix: string, type: Type): VariableRef => this.declare(prefix + suffix, type, variable, elements);
    const valueType = sources.some(({ type }) => type === "int") ? "int" : "byte";
    const tagged = sources.some(({ tag }) => tag.kind !== "literal" || keyOf(tag) !== keyOf(sources[0].tag));
    const slots = Array.from({ length: count }, (_, i) => ({
      value: cell(`sb${i}`, valueType),
      place: placeType && cell(`at${i}`, placeType),
      tag: tagged ? cell(`tag${i}`, "int") : undefined,
      after: cell(`after${i}`, maskType(count)),
    }));
    const [length, head] = [cell("n", "byte"), cell("head", "byte")];
    const renewed = fair ? cell("renewed", "byte") : undefined;
    const overflowed = needed > most ? (this.overflowed ??= this.declare("out_of_slots", "byte")) : undefined;
    return new SummaryQueue({ slots, length, head, renewed, overflowed }, keep);
  }

  private declare(name: string, type: Type, variable?: string, length?: number): VariableRef {
    const { owner } = this;
    const origin = { role: "buffer", process: owner.name, variable } as const;
    return globalRef(owner.declare(zeroed(`${name}_${owner.name}`, type, origin, length)));
  }
}

/** The most different stores that these writes can put into one queue. It is infinite if the text does not tell. */
function countStores(sources: readonly Source[], placed: boolean): number {
  const stores = sources.map(({ variable, element, value, tag }) => [
    variable,
    placed ? element : 0,
    value,
    keyOf(tag),
  ]);
  return stores.some((parts) => parts.includes(undefined)) ? Infinity : new Set(stores.map(String)).size;
}

function keyOf(tag: Expr): number | undefined {
  return tag.kind === "literal" ? tag.value : undefined;
}
