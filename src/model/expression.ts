import type { Position } from "./source.js";

/** Expressions compute on signed 32-bit integers, and any value but 0 counts as true. Passes may share subtrees. */
export type Expr = Literal | VariableRef | StateTest | Unary | Binary | Conditional | ChannelLength;

export interface Literal {
  readonly kind: "literal";
  readonly value: number;
  readonly position?: Position;
}

/** A resolved variable or constant. It has an index exactly when it names an array. */
export interface VariableRef {
  readonly kind: "variable";
  /** The owner of a local, wherever it is used from. A global has none. */
  readonly process?: string;
  readonly name: string;
  readonly index?: Expr;
  readonly position?: Position;
}

/** `P.s`: 1 when the process is in that state. */
export interface StateTest {
  readonly kind: "state";
  readonly process: string;
  readonly state: string;
  readonly position?: Position;
}

export type UnaryOperator = "-" | "~" | "not";

export interface Unary {
  readonly kind: "unary";
  readonly operator: UnaryOperator;
  readonly operand: Expr;
  readonly position?: Position;
}

/** These evaluate their right operand only when the left one does not decide. */
export type Connective = "and" | "or" | "imply";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type BinaryOperator = Connective | Comparison | Arithmetic;

export interface Binary {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expr;
  readonly right: Expr;
  readonly position?: Position;
}

/** Not in DVE. It evaluates all three operands, as does the arithmetic that printing lowers it to. */
export interface Conditional {
  readonly kind: "conditional";
  readonly test: Expr;
  readonly whenTrue: Expr;
  readonly whenFalse: Expr;
  readonly position?: Position;
}

/** Not in DVE, and never in an effect: the number of messages in a buffered channel. Printing adds a counter. */
export interface ChannelLength {
  readonly kind: "length";
  readonly channel: string;
  readonly position?: Position;
}
