// Reads conditions, and prints them as herd7 does.

import type {
  ComparisonContext,
  DisjunctionContext,
  ImplicationContext,
  NegationContext,
} from "../generated/LitmusParser.js";
import { InputError } from "../model/diagnostic.js";
import { exceeds, limitError } from "../syntax/limits.js";
import { type Reader, readLocation, readNumber, readValue } from "./reader.js";
import { type Condition, type Constant, isConstant, type LitmusTest, type Location, type Proposition } from "./test.js";

export function readProposition(reader: Reader, tree: DisjunctionContext, depth = 0): Proposition {
  const conjunctions = tree.conjunction().map((conjunction) => conjunction.implication());
  const read = (part: ImplicationContext): Proposition => readImplication(reader, part, depth);
  return join(
    "or",
    conjunctions.map((parts) => join("and", parts.map(read))),
  );
}

function join(kind: "and" | "or", operands: Proposition[]): Proposition {
  return operands.length === 1 ? operands[0] : { kind, operands };
}

function readImplication(reader: Reader, tree: ImplicationContext, depth: number): Proposition {
  return tree
    .negation()
    .map((part, i) => readNegation(reader, part, depth + i))
    .reduceRight((right, left) => ({ kind: "implies", operands: [left, right] }));
}

function readNegation(reader: Reader, tree: NegationContext, outer: number): Proposition {
  const depth = outer + tree._nots.length + 1;
  if (exceeds("nesting", depth)) throw new InputError(limitError("nesting", reader.at(tree)));
  const [inner, comparison] = [tree.disjunction(), tree.comparison()];
  const operand: Proposition = comparison
    ? readComparison(reader, comparison)
    : inner
      ? readProposition(reader, inner, depth)
      : { kind: "constant", value: tree.TRUE() !== null };
  return tree._nots.reduce(negate, operand);
}

function negate(operand: Proposition): Proposition {
  return { kind: "not", operands: [operand] };
}

function readComparison(reader: Reader, tree: ComparisonContext): Proposition {
  const [first, second] = tree.location();
  const [left, other] = [readLocation(reader, first), second && readLocation(reader, second)];
  const negated = (equal: Proposition): Proposition => (tree.UNEQUAL() ? negate(equal) : equal);
  if (tree.LBRACE())
    return negated({ kind: "elements", left, values: tree.value().map((one) => readValue(reader, one)) });
  // A bare name on the right is the address of that cell.
  const right: Location | Constant = !other
    ? readNumber(reader, tree.NUMBER()!.symbol)
    : second.start === second.stop
      ? { kind: "address", name: other.name, position: other.position }
      : other;
  return negated({ kind: "equal", left, right });
}

/** Both sides of every comparison. */
export function termsOf(proposition?: Proposition, into: (Location | Constant)[] = []): (Location | Constant)[] {
  if (!proposition || proposition.kind === "constant") return into;
  if (proposition.kind === "equal") into.push(proposition.left, proposition.right);
  else if (proposition.kind === "elements")
    for (const term of [proposition.left, ...proposition.values]) into.push(term);
  else for (const operand of proposition.operands) termsOf(operand, into);
  return into;
}

export function locationsIn(proposition?: Proposition): Location[] {
  return termsOf(proposition).filter((term): term is Location => !isConstant(term));
}

/** Those that final states list, perhaps more than once. */
export function shownLocations({ locations, condition }: LitmusTest): Location[] {
  return [...locations, ...locationsIn(condition.proposition)];
}

export function namedLocations(test: LitmusTest): Location[] {
  return [...shownLocations(test), ...locationsIn(test.filter)];
}

export function printCondition({ quantifier, proposition }: Condition): string {
  return `${quantifier} (${print(proposition)})`;
}

export function printLocation(location: Location): string {
  if (location.kind === "register") return `${location.thread}:${location.name}`;
  return location.element === undefined ? `[${location.name}]` : `${location.name}[${location.element}]`;
}

function printConstant(constant: Constant): string {
  return constant.kind === "number" ? String(constant.value) : constant.name;
}

const SIGNS = { and: " /\\ ", or: " \\/ ", implies: " => " };

function print(proposition: Proposition, parent?: keyof typeof SIGNS): string {
  if (proposition.kind === "constant") return String(proposition.value);
  if (proposition.kind === "equal") {
    const { left, right } = proposition;
    return `${printLocation(left)}=${isConstant(right) ? printConstant(right) : printLocation(right)}`;
  }
  if (proposition.kind === "elements")
    return `${proposition.left.name}={${proposition.values.map(printConstant).join()}}`;
  const { kind, operands } = proposition;
  if (kind === "not") return `not (${print(operands[0])})`;
  const text = operands.map((operand) => print(operand, kind)).join(SIGNS[kind]);
  const bare = !parent || (kind !== "implies" && (parent === kind || parent === "or"));
  return bare ? text : `(${text})`;
}
