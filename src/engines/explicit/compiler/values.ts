import type { Arithmetic, Comparison } from "../../../model/expression.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import type { Fields } from "./fields.js";
import { type ModuleBuilder, PARAMETERS, SOURCE, TEMPORARY } from "./module.js";
import type { Term } from "./terms.js";

const OPERATORS: Record<Arithmetic | Comparison, (left: Code, right: Code) => Code> = {
  "+": w.add,
  "-": w.sub,
  "*": w.mul,
  "/": w.divWide,
  "%": w.rem,
  "&": w.and,
  "|": w.or,
  "^": w.xor,
  "<<": w.shl,
  ">>": w.shr,
  "==": w.eq,
  "!=": w.ne,
  "<": w.lt,
  "<=": w.le,
  ">": w.gt,
  ">=": w.ge,
};

/** Up to this size, evaluating a term costs less than a branch around it that is mispredicted. */
const CHEAP = 10;
/** From this size, a term that several guards contain is evaluated once in each state. */
const WORTH_SHARING = 14;

/** Generates the code that evaluates terms. */
export class Values {
  private readonly tables = new Map<readonly number[], number>();
  private readonly shared = new Map<Term, Code | undefined>();
  private readonly memory: number;
  private remembering = 0;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly fields: Fields,
    guards: readonly Term[],
  ) {
    const seen = new Set<Term>();
    const visit = (term: Term): void => {
      if (term.size < WORTH_SHARING) return;
      if (!seen.has(term)) term.operands.forEach(visit);
      else if (!term.canFail) this.shared.set(term, undefined);
      seen.add(term);
    };
    guards.forEach(visit);
    this.memory = module.allocate(2 * this.shared.size);
  }

  /** A shared term is remembered with its state's address, so this must run whenever the addresses are reused. */
  forget(): Code {
    return this.shared.size === 0 ? [] : w.zeroFill(this.memory, 8 * this.shared.size);
  }

  of(term: Term, state: Cell): Code {
    return state === SOURCE && this.shared.has(term) ? this.remembered(term) : this.compute(term, state);
  }

  /** The index, or 0 after a failure if it is out of bounds. */
  index(index: Term, length: number, state: Cell): Code {
    const inside = w.below(TEMPORARY.get, w.constant(length));
    return [TEMPORARY.set(this.of(index, state)), w.choose(inside, TEMPORARY.get, [this.fields.fail(), w.constant(0)])];
  }

  /** Whether all the terms, which are tested in order, are true. */
  conjunction(terms: readonly Term[], state: Cell): Code {
    const [first, ...rest] = terms.map((term) => this.of(term, state));
    const truth = (code: Code, term: Term): Code => (term.boolean ? code : w.ne(code, w.constant(0)));
    const later = rest.map((code, i) => connect("and", [], truth(code, terms[i + 1]), terms[i + 1]));
    return [truth(first, terms[0]), later];
  }

  private compute(term: Term, state: Cell): Code {
    if (term.kind === "element") return this.element(term, state);
    const [a, b, c] = term.operands.map((operand) => this.of(operand, state));
    switch (term.kind) {
      case "constant":
        return w.constant(term.value);
      case "slot":
        return this.fields.read(state, term.slot);
      case "conditional":
        return w.select(a, b, c);
      case "and":
      case "or":
        return connect(term.kind, a, b, term.operands[1]);
      case "operator": {
        const divisor = term.operands[1];
        const positive = divisor.kind === "constant" && divisor.value > 0;
        if (term.operator !== "/" && term.operator !== "%") return OPERATORS[term.operator](a, b);
        if (positive) return term.operator === "/" ? w.div(a, b) : w.rem(a, b);
        const nonzero = w.choose(TEMPORARY.get, TEMPORARY.get, [this.fields.fail(), w.constant(1)]);
        return OPERATORS[term.operator](a, [TEMPORARY.set(b), nonzero]);
      }
    }
  }

  private element({ slot, length, values, operands }: Term & { kind: "element" }, state: Cell): Code {
    const index = this.index(operands[0], length, state);
    if (!values) return [TEMPORARY.set(this.fields.descriptor(slot, index)), this.fields.read(state, TEMPORARY)];
    if (!this.tables.has(values)) this.tables.set(values, this.module.table(values));
    return w.load(w.shl(index, w.constant(2)), this.tables.get(values));
  }

  private remembered(term: Term): Code {
    let code = this.shared.get(term);
    if (!code) {
      const address = this.memory + 8 * this.remembering++;
      const [state, value] = [w.word(address), w.word(address + 4)];
      const refresh = this.module.define([value.set(this.compute(term, SOURCE)), state.set(SOURCE.get)], value.get);
      code = w.choose(w.eq(state.get, SOURCE.get), value.get, w.call(refresh, PARAMETERS));
      this.shared.set(term, code);
    }
    return code;
  }
}

function connect(kind: "and" | "or", left: Code, right: Code, { canFail, size }: Term): Code {
  if (!canFail && size <= CHEAP) return kind === "and" ? w.and(left, right) : w.or(left, right);
  return kind === "and" ? w.choose(left, right, w.constant(0)) : w.choose(left, w.constant(1), right);
}
