import type { Token } from "antlr4ng";
import type { ExpressionContext, OperandContext, ReferenceContext } from "../../generated/DveParser.js";
import { FALSE, literal } from "../../model/build.js";
import { warning } from "../../model/diagnostic.js";
import type { Expr, UnaryOperator, VariableRef } from "../../model/expression.js";
import type { Position } from "../../model/source.js";
import { children } from "../../model/traverse.js";
import { exceeds, limitError } from "../limits.js";
import { binaryOperator, groupChain, groupsDifferentlyInC } from "../operators.js";
import { type Declaration, lookUp, type Scope, type Table } from "./scope.js";

/** Stands for an expression whose error has been reported. */
export const INVALID: Expr = { ...FALSE };

const LARGEST_NUMBER = 2 ** 31 - 1;

export function readExpression(scope: Scope, context: ExpressionContext): Expr {
  const expr = readChain(scope, context);
  const tokens = context.stop!.tokenIndex - context.start!.tokenIndex;
  if (exceeds("expressionDepth", tokens) && exceeds("expressionDepth", depthOf(expr))) {
    scope.problems.fatal(limitError("expressionDepth", scope.at(context), "group the terms with brackets"));
  }
  return expr;
}

function depthOf(expr: Expr): number {
  let depth = 0;
  for (let level = children(expr); level.length > 0; level = level.flatMap(children)) depth++;
  return depth;
}

/** A part of a chain. Its extent includes its brackets, and `top` is its last operator outside any. */
interface Part {
  readonly expr: Expr;
  readonly extent: Position;
  readonly top?: Token;
}

function readChain(scope: Scope, context: ExpressionContext): Expr {
  const tokens = context._operators;
  if (tokens.length === 0) return readOperand(scope, context.children[0] as OperandContext);
  const operators = tokens.map((token) => binaryOperator(token.text!));
  const parts = context
    .operand()
    .map((operand): Part => ({ expr: readOperand(scope, operand), extent: scope.at(operand) }));
  return groupChain(parts, operators, (left, i, right) => {
    if (left.top) checkGrouping(scope, left.top, tokens[i]);
    const { source, offset } = left.extent;
    const position = { source, offset, length: right.extent.offset + right.extent.length - offset };
    const expr: Expr = { kind: "binary", operator: operators[i], left: left.expr, right: right.expr, position };
    return { expr, extent: position, top: tokens[i] };
  }).expr;
}

function checkGrouping(scope: Scope, first: Token, second: Token): void {
  if (!groupsDifferentlyInC(binaryOperator(first.text!), binaryOperator(second.text!))) return;
  const [x, y] = [first.text, second.text];
  const message = `DVE reads 'a ${x} b ${y} c' as '(a ${x} b) ${y} c', but C and LTSmin as 'a ${x} (b ${y} c)'`;
  scope.warn(warning("grouping", message, scope.at(second), "add brackets"));
}

function readOperand(scope: Scope, context: OperandContext): Expr {
  let expr = readAtom(scope, context);
  if (context._prefixes.length === 0) return expr;
  const position = scope.at(context);
  for (const prefix of context._prefixes.toReversed()) {
    const operator = (prefix.text === "!" ? "not" : prefix.text) as UnaryOperator;
    const signsNumber = operator === "-" && context._value && prefix === context._prefixes.at(-1);
    expr =
      signsNumber && expr.kind === "literal"
        ? { kind: "literal", value: -expr.value | 0, position }
        : { kind: "unary", operator, operand: expr, position };
  }
  return expr;
}

function readAtom(scope: Scope, context: OperandContext): Expr {
  if (context._value) return readLiteral(scope, context._value);
  const reference = context.reference();
  return reference ? readReference(scope, reference) : readChain(scope, context.expression()!);
}

function readLiteral(scope: Scope, token: Token): Expr {
  const { text } = token;
  const value = text === "true" ? 1 : text === "false" ? 0 : Number(text);
  const position = scope.at(token);
  if (value <= LARGEST_NUMBER) return { kind: "literal", value, position };
  scope.problems.error("number-range", `this number is larger than ${LARGEST_NUMBER}`, position);
  return INVALID;
}

function readReference(scope: Scope, context: ReferenceContext): Expr {
  if (!context._state) return readVariable(scope, context)?.reference ?? INVALID;
  const process = context._first!.text!;
  const members = membersOf(scope, context._first!);
  if (!members || !lookUp(scope, context._state, "state", [members], process)) return INVALID;
  return { kind: "state", process, state: context._state.text!, position: scope.at(context) };
}

function membersOf(scope: Scope, token: Token): Table | undefined {
  if (token.text === scope.property && scope.process?.name !== scope.property) {
    const message = `${token.text} is the property process, which nothing else can read`;
    scope.problems.error("reads-property", message, scope.at(token));
    return undefined;
  }
  return lookUp(scope, token, "process", [scope.globals])?.members;
}

type VariableDeclaration = Extract<Declaration, { kind: "variable" }>;

function findVariable(scope: Scope, { _first, _local }: ReferenceContext): VariableDeclaration | undefined {
  const { globals, process } = scope;
  if (!_local) return lookUp(scope, _first!, "variable", process ? [process.members, globals] : [globals]);
  const owner = _first!.text!;
  if (scope.later.has(owner)) {
    const message = `the variables of ${owner} cannot be read before its declaration`;
    scope.problems.error("forward-reference", message, scope.at(_first!), `move process ${owner} up`);
    return undefined;
  }
  const members = membersOf(scope, _first!);
  return members && lookUp(scope, _local, "variable", [members], owner);
}

function readVariable(
  scope: Scope,
  context: ReferenceContext,
): { reference: VariableRef; constant: boolean } | undefined {
  const declaration = findVariable(scope, context);
  const written = context.expression();
  const index = written ? readExpression(scope, written) : undefined;
  if (!declaration) return undefined;
  const { name, array, constant } = declaration.variable;
  const position = scope.at(context);
  if (index && !array) scope.problems.error("not-an-array", `'${name}' is not an array`, position);
  const element = array ? (index ?? literal(0)) : undefined;
  return { reference: { kind: "variable", process: declaration.process, name, index: element, position }, constant };
}

/** The left of an assignment, or what follows `?`. */
export function readTarget(scope: Scope, context: ReferenceContext): VariableRef | undefined {
  const refuse = (message: string): undefined =>
    void scope.problems.error("not-assignable", message, scope.at(context));
  if (context._state) return refuse("a state test cannot be assigned");
  if (context._local) return refuse("a variable that is named with '->' can only be read");
  const target = readVariable(scope, context);
  if (!target) return undefined;
  const { reference, constant } = target;
  if (constant) return refuse(`'${reference.name}' is a constant, and cannot be assigned`);
  if (scope.process!.name === scope.property && reference.process === undefined) {
    return refuse(`the property process cannot assign the global '${reference.name}'`);
  }
  return reference;
}
