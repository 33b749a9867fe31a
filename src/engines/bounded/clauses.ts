/** As in DIMACS: a variable counts from 1, and a minus negates it. */
export type Literal = number;

/** For each variable, 1 if it is true. */
export type Assignment = Uint8Array;

export const TRUE: Literal = 1;
export const FALSE: Literal = -1;

/** Defines variables as gates over others, by Tseitin's encoding. A gate that constants decide gets none. */
export class Clauses {
  variables = 1;
  private fresh: Literal[] = [TRUE, 0];

  variable(): Literal {
    return ++this.variables;
  }

  add(...clause: Literal[]): void {
    this.fresh.push(...clause, 0);
  }

  /** The clauses since the last call, each with a 0 after it. */
  take(): Int32Array {
    return Int32Array.from(this.fresh.splice(0));
  }

  all(operands: readonly Literal[]): Literal {
    const open = new Set(operands);
    for (const operand of open) if (operand === FALSE || open.has(-operand)) return FALSE;
    open.delete(TRUE);
    if (open.size <= 1) return [...open][0] ?? TRUE;
    const gate = this.variable();
    for (const operand of open) this.add(-gate, operand);
    for (const operand of open) this.fresh.push(-operand);
    this.add(gate);
    return gate;
  }

  any(operands: readonly Literal[]): Literal {
    return -this.all(operands.map((operand) => -operand));
  }

  mux(test: Literal, whenTrue: Literal, whenFalse: Literal): Literal {
    if (test === TRUE || whenTrue === whenFalse) return whenTrue;
    if (test === FALSE) return whenFalse;
    if (whenTrue === TRUE) return this.any([test, whenFalse]);
    if (whenTrue === FALSE) return this.all([-test, whenFalse]);
    if (Math.abs(whenFalse) === TRUE) return this.mux(-test, whenFalse, whenTrue);
    const gate = this.variable();
    for (const sign of [1, -1]) {
      this.add(-test, -sign * whenTrue, sign * gate);
      this.add(test, -sign * whenFalse, sign * gate);
      // It follows from those two, but lets a value pass a step that has not been chosen yet.
      if (whenTrue !== -whenFalse) this.add(-sign * whenTrue, -sign * whenFalse, sign * gate);
    }
    return gate;
  }
}
