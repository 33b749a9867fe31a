import { ALWAYS, type Label, type Labels, NEVER } from "./labels.js";

/** A formula in negation normal form. Equal terms are the same object. */
export interface Term {
  readonly id: number;
  readonly kind: "label" | "and" | "or" | "X" | "U" | "R";
  readonly operands: readonly Term[];
  /** Of the kind "label" only. */
  readonly label: Label;
  /** Equivalent to F of itself. */
  readonly eventual: boolean;
  /** Equivalent to G of itself. */
  readonly universal: boolean;
}

/** Builds terms, and rewrites each to an equivalent one with a smaller automaton. */
export class Terms {
  readonly all: Term[] = [];
  private readonly byKey = new Map<string, Term>();
  readonly true = this.label(ALWAYS);
  readonly false = this.label(NEVER);

  constructor(private readonly labels: Labels) {}

  label(label: Label): Term {
    const constant = label === ALWAYS || label === NEVER;
    return this.intern("label", [], constant, constant, label);
  }

  and(...operands: Term[]): Term {
    let rest = flatten("and", operands);
    // FG a and FG b is F (G a and G b).
    rest = merge(
      rest,
      (term) => this.isFinally(term) && term.operands[1].universal,
      (terms) => this.finally(this.and(...terms.map(lastOperand))),
    );
    return this.connect("and", rest, this.true, this.false);
  }

  or(...operands: Term[]): Term {
    let rest = flatten("or", operands);
    const joined = (terms: Term[]): Term => this.or(...terms.map(lastOperand));
    // GF a or GF b is G (F a or F b).
    rest = merge(
      rest,
      (term) => this.isGlobally(term) && term.operands[1].eventual,
      (terms) => this.globally(joined(terms)),
    );
    rest = merge(
      rest,
      (term) => this.isFinally(term),
      (terms) => this.finally(joined(terms)),
    );
    rest = merge(
      rest,
      (term) => term.kind === "X",
      (terms) => this.next(joined(terms)),
    );
    return this.connect("or", rest, this.false, this.true);
  }

  next(operand: Term): Term {
    const { eventual, universal } = operand;
    return eventual && universal ? operand : this.intern("X", [operand], eventual, universal);
  }

  until(left: Term, right: Term): Term {
    if (right.eventual || left === right || left === this.false) return right;
    if (right.kind === "U" && right.operands[0] === left) return right;
    const always = left === this.true;
    if (always && right.kind === "U") return this.finally(right.operands[1]);
    if (always && right.kind === "X") return this.next(this.finally(right.operands[0]));
    return this.intern("U", [left, right], always, right.universal && (always || left.universal));
  }

  release(left: Term, right: Term): Term {
    if (right.universal || left === right || left === this.true) return right;
    if (right.kind === "R" && right.operands[0] === left) return right;
    const never = left === this.false;
    if (never && right.kind === "R") return this.globally(right.operands[1]);
    if (never && right.kind === "X") return this.next(this.globally(right.operands[0]));
    if (never && right.kind === "and") return this.and(...right.operands.map((term) => this.globally(term)));
    return this.intern("R", [left, right], right.eventual && (never || left.eventual), never);
  }

  finally(operand: Term): Term {
    return this.until(this.true, operand);
  }

  globally(operand: Term): Term {
    return this.release(this.false, operand);
  }

  /** The label `a` of a term GF a. */
  recurrence(term: Term): Label | undefined {
    if (!this.isGlobally(term) || !this.isFinally(lastOperand(term))) return undefined;
    const { kind, label } = lastOperand(lastOperand(term));
    return kind === "label" ? label : undefined;
  }

  private isFinally(term: Term): boolean {
    return term.kind === "U" && term.operands[0] === this.true;
  }

  private isGlobally(term: Term): boolean {
    return term.kind === "R" && term.operands[0] === this.false;
  }

  private connect(kind: "and" | "or", terms: readonly Term[], neutral: Term, absorbing: Term): Term {
    const merged = merge(
      flatten(kind, terms),
      (term) => term.kind === "label",
      (labels) => this.label(labels.map(({ label }) => label).reduce((a, b) => this.labels[kind](a, b))),
    );
    if (merged.includes(absorbing)) return absorbing;
    const operands = merged.filter((term) => term !== neutral).sort((a, b) => a.id - b.id);
    if (operands.length <= 1) return operands[0] ?? neutral;
    const every = (property: "eventual" | "universal"): boolean => operands.every((term) => term[property]);
    return this.intern(kind, operands, every("eventual"), every("universal"));
  }

  private intern(kind: Term["kind"], operands: Term[], eventual: boolean, universal: boolean, label = ALWAYS): Term {
    const key = `${kind} ${label} ${operands.map(({ id }) => id)}`;
    let term = this.byKey.get(key);
    if (!term) {
      term = { id: this.all.length, kind, operands, label, eventual, universal };
      this.all.push(term);
      this.byKey.set(key, term);
    }
    return term;
  }
}

export function flatten(kind: "and" | "or", terms: readonly Term[]): Term[] {
  return [...new Set(terms.flatMap((term) => (term.kind === kind ? term.operands : [term])))];
}

function lastOperand({ operands }: Term): Term {
  return operands.at(-1)!;
}

/** Replaces the matching terms with one, if there are several. */
function merge(terms: Term[], matches: (term: Term) => boolean, join: (terms: Term[]) => Term): Term[] {
  const matching = terms.filter(matches);
  return matching.length > 1 ? [...terms.filter((term) => !matches(term)), join(matching)] : terms;
}
