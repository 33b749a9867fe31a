/**
 * A term is what a register holds on a path: a table of its value for each thing that the loads before it may read. So
 * instructions compute on exact 64-bit values, and the model only has to tell those values apart.
 */
import type { Value } from "./values.js";

/** Something that has one of a few values, such as a load. */
export interface Input {
  readonly values: readonly Value[];
}

/** Indices of a path's accesses, in no order. */
export type Accesses = readonly number[];

/** The accesses that something depends on by the letter of the code, whether or not its value does. */
export interface Dependencies {
  readonly direct: Accesses;
  /** Also those that only chose among values, as the condition of a conditional select does. */
  readonly picked: Accesses;
}

export interface Table<T> {
  /** Only those that make a difference. */
  readonly inputs: readonly Input[];
  /** A row for each combination of their values. The first input changes fastest. */
  readonly rows: readonly T[];
}

export interface Term extends Table<Value> {
  readonly on: Dependencies;
}

export const INDEPENDENT: Dependencies = { direct: [], picked: [] };

/** Is thrown when a test has too many values or paths. */
export class TooLarge {
  constructor(readonly what: string) {}
}

const MOST_ROWS = 20_000;

export function constant(value: Value): Term {
  return { inputs: [], rows: [value], on: INDEPENDENT };
}

export function variable(input: Input, on = INDEPENDENT): Term {
  return { inputs: input.values.length > 1 ? [input] : [], rows: input.values, on };
}

export function union<T>(a: readonly T[], b: readonly T[]): readonly T[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  return [...a, ...b.filter((member) => !a.includes(member))];
}

export function join(a: Dependencies, b: Dependencies): Dependencies {
  if (a === INDEPENDENT || b === INDEPENDENT) return a === INDEPENDENT ? b : a;
  return { direct: union(a.direct, b.direct), picked: union(a.picked, b.picked) };
}

/** The dependencies of something that the term only chooses. */
export function pickedBy({ on }: Term): Dependencies {
  return { direct: [], picked: on.picked };
}

export function dependingOn(term: Term, on: Dependencies): Term {
  return { ...term, on: join(term.on, on) };
}

export function combine(operands: readonly Term[], apply: (...values: Value[]) => Value): Term {
  const { inputs, rows } = tabulate(operands, apply);
  return { inputs, rows, on: operands.reduce((on, operand) => join(on, operand.on), INDEPENDENT) };
}

export function tabulate<T>(operands: readonly Table<Value>[], apply: (...values: Value[]) => T): Table<T> {
  const inputs = operands.reduce<readonly Input[]>((all, operand) => union(all, operand.inputs), []);
  const count = inputs.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_ROWS) throw new TooLarge("values");
  const rows: T[] = [];
  const digits = inputs.map(() => 0);
  const digitOf = (input: Input): number => digits[inputs.indexOf(input)];
  while (rows.length < count) {
    rows.push(apply(...operands.map((operand) => rowOf(operand, digitOf))));
    for (let i = 0; i < digits.length && ++digits[i] === inputs[i].values.length; i++) digits[i] = 0;
  }
  return inputs.reduce<Table<T>>(withoutIdle, { inputs, rows });
}

/** `digitOf` says which of its values an input has. */
export function rowOf<T>({ inputs, rows }: Table<T>, digitOf: (input: Input) => number): T {
  return rows[inputs.reduceRight((row, input) => row * input.values.length + digitOf(input), 0)];
}

function withoutIdle<T>(table: Table<T>, input: Input): Table<T> {
  const { inputs, rows } = table;
  const stride = inputs.slice(0, inputs.indexOf(input)).reduce((product, { values }) => product * values.length, 1);
  const isFirst = (row: number): boolean => Math.floor(row / stride) % input.values.length === 0;
  if (rows.some((value, row) => !isFirst(row) && value !== rows[row - stride])) return table;
  return { inputs: inputs.filter((other) => other !== input), rows: rows.filter((_, row) => isFirst(row)) };
}
