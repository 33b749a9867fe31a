import { fits, TYPE_RANGE, wrap } from "../../../model/arithmetic.js";
import type { Type } from "../../../model/model.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import type { Layout } from "./layout.js";
import { type ModuleBuilder, OUT, TEMPORARY, VALUE } from "./module.js";
import { Failure } from "./protocol.js";

/** A slot that is known when compiling, or a local that holds the address of a slot's descriptor. */
export type Place = number | Cell;

/** Byte offsets in a descriptor. */
const [POSITION, MASK, MIN, SPAN] = [0, 4, 8, 12];

/** Generates reads and writes of packed fields. Writes always go to the successor at OUT. */
export class Fields {
  /** The first `Failure` of the step under way. The code runs on with harmless values, and the step is dropped. */
  readonly failure: Cell;
  private descriptors?: number;

  constructor(
    private readonly module: ModuleBuilder,
    readonly layout: Layout,
  ) {
    this.failure = module.cell();
  }

  fail(kind: Code = w.constant(Failure.ERROR)): Code {
    return w.when(w.isZero(this.failure.get), this.failure.set(kind));
  }

  /** The address of the descriptor of slot `first + offset`. */
  descriptor(first: number, offset: Code): Code {
    this.descriptors ??= this.module.table(
      this.layout.fields.flatMap(({ word, shift, mask, min, max }) => [32 * word + shift, mask, min, max - min]),
    );
    return w.plus(w.shl(offset, w.constant(4)), this.descriptors + 16 * first);
  }

  read(state: Cell, place: Place): Code {
    if (typeof place !== "number") {
      const bits = w.shrUnsigned(w.load(wordAddress(state, place)), w.load(place.get, POSITION));
      return w.add(w.and(bits, w.load(place.get, MASK)), w.load(place.get, MIN));
    }
    const { word, shift, mask, min } = this.layout.fields[place];
    if (mask === 0) return w.constant(min);
    const whole = w.load(state.get, 4 * word);
    return w.plus(w.and(shift === 0 ? whole : w.shrUnsigned(whole, w.constant(shift)), w.constant(mask)), min);
  }

  /** Fails as an error if the value does not fit the type. */
  write(place: Place, value: Code, type?: Type): Code {
    if (typeof place !== "number") {
      const [shift, mask, min, span] = [POSITION, MASK, MIN, SPAN].map((offset) => w.load(place.get, offset));
      const kept = w.and(w.load(TEMPORARY.get), w.xor(w.shl(mask, shift), w.constant(-1)));
      return [
        this.encode(value, min, span, type),
        TEMPORARY.set(wordAddress(OUT, place)),
        w.store(TEMPORARY.get, 0, w.or(kept, w.shl(VALUE.get, shift))),
      ];
    }
    const { shift, min, max } = this.layout.fields[place];
    const encoded = this.encode(value, w.constant(min), w.constant(max - min), type);
    return [encoded, this.replace(place, w.shl(VALUE.get, w.constant(shift)))];
  }

  writeConstant(slot: number, value: number, type?: Type): Code {
    const { shift, min, max } = this.layout.fields[slot];
    if (min <= value && value <= max) return this.replace(slot, w.constant((value - min) << shift));
    return this.fail(w.constant(type && !fits(value, type) ? Failure.ERROR : Failure.TOO_NARROW));
  }

  private replace(slot: number, bits: Code): Code {
    const { word, shift, mask } = this.layout.fields[slot];
    if (mask === 0) return [];
    return w.store(OUT.get, 4 * word, w.or(w.and(w.load(OUT.get, 4 * word), w.constant(~(mask << shift))), bits));
  }

  /** Leaves the field's bits in VALUE. One comparison guards both the type and the range analysis. */
  private encode(value: Code, min: Code, span: Code, type?: Type): Code {
    const narrow = w.constant(Failure.TOO_NARROW);
    const kind = type ? w.select(outside(w.add(VALUE.get, min), type), w.constant(Failure.ERROR), narrow) : narrow;
    return [
      VALUE.set(w.sub(value, min)),
      w.when(w.above(VALUE.get, span), [this.fail(kind), VALUE.set(w.constant(0))]),
    ];
  }
}

function wordAddress(state: Cell, descriptor: Cell): Code {
  return w.add(state.get, w.shl(w.shrUnsigned(w.load(descriptor.get, POSITION), w.constant(5)), w.constant(2)));
}

function outside(value: Code, type: Type): Code {
  const { min, max } = TYPE_RANGE[type];
  return w.above(w.plus(value, -min), w.constant(max - min));
}

/** The compiled form of `wrap`. */
export function cast(value: Code, type: Type): Code {
  return type === "byte" ? w.and(value, w.constant(wrap(-1, type))) : w.signExtend16(value);
}
