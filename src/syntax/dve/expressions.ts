import type { ParserRuleContext, Token } from "antlr4ng";
import { FALSE, literal } from "../../model/build.js";
import { warning } from "../../model/diagnostic.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import { groupsDifferentlyInC } from "../operators.js";
import { declarationOf, lookUp, type Scope, type Table, type VariableDeclaration } from "./scope.js";
import { readTerm, type Term } from "./terms.js";

/** Stands for an expression whose error has been reported. */
export const INVALID: Expr = { ...FALSE };

const LARGEST_NUMBER = 2 ** 31 - 1;

type TermOf<Kind> = Extract<Term, { kind: Kind }>;

export function readExpression(scope: Scope, context: ParserRuleContext): Expr {
  return resolve(scope, readTerm(scope, context));
}

export function resolve(scope: Scope, term: Term): Expr {
  switch (term.kind) {
    case "literal":
      return resolveLiteral(scope, term, 1);
    case "state":
      return resolveState(scope, term);
    case "variable":
      return resolveVariable(scope, term) ?? INVALID;
    case "brackets":
      return resolve(scope, term.inner);
    case "unary":
      if (term.operator === "-" && term.operand.kind === "literal") return resolveLiteral(scope, term, -1);
      return {
        kind: "unary",
        operator: term.operator,
        operand: resolve(scope, term.operand),
        position: scope.at(term),
      };
    case "binary": {
      const left = resolve(scope, term.left);
      checkGrouping(scope, term);
      return {
        kind: "binary",
        operator: term.operator,
        left,
        right: resolve(scope, term.right),
        position: scope.at(term),
      };
    }
  }
}

export function checkGrouping(scope: Scope, { left, operator, token }: TermOf<"binary">): void {
  if (left.kind !== "binary" || !groupsDifferentlyInC(left.operator, operator)) return;
  const [x, y] = [left.token.text, token.text];
  const message = `DVE reads 'a ${x} b ${y} c' as '(a ${x} b) ${y} c', but C and LTSmin as 'a ${x} (b ${y} c)'`;
  scope.warn(warning("grouping", message, scope.at(token), "add brackets"));
}

function resolveLiteral(scope: Scope, term: Term, sign: number): Expr {
  const { text } = term.stop;
  const size = text === "true" ? 1 : text === "false" ? 0 : Number(text);
  const position = scope.at(term);
  if (size <= LARGEST_NUMBER) return { kind: "literal", value: (sign * size) | 0, position };
  scope.problems.error("number-range", `a number can be at most ${LARGEST_NUMBER}`, position);
  return INVALID;
}

function resolveState(scope: Scope, term: Term): Expr {
  const process = term.start.text!;
  const members = membersOf(scope, term.start);
  if (!members || !lookUp(scope, term.stop, "state", [members], process)) return INVALID;
  return { kind: "state", process, state: term.stop.text!, position: scope.at(term) };
}

function membersOf(scope: Scope, token: Token): Table | undefined {
  if (token.text === scope.property && scope.process?.name !== scope.property) {
    const message = `${token.text} is the property process, which nothing else can read`;
    scope.problems.error("reads-property", message, scope.at(token));
    return undefined;
  }
  return lookUp(scope, token, "process", [scope.globals])?.members;
}

function findVariable(scope: Scope, { owner, name }: TermOf<"variable">): VariableDeclaration | undefined {
  const { globals, process } = scope;
  if (!owner) return lookUp(scope, name, "variable", process ? [process.members, globals] : [globals]);
  if (scope.later.has(owner.text!)) {
    const message = `the variables of ${owner.text} cannot be read before its declaration`;
    scope.problems.error("forward-reference", message, scope.at(owner), `move process ${owner.text} up`);
    return undefined;
  }
  const members = membersOf(scope, owner);
  return members && lookUp(scope, name, "variable", [members], owner.text);
}

function resolveVariable(scope: Scope, term: TermOf<"variable">): VariableRef | undefined {
  const declaration = findVariable(scope, term);
  const index = term.index && resolve(scope, term.index);
  if (!declaration) return undefined;
  const { name, array } = declaration.variable;
  const position = scope.at(term);
  if (index && !array) scope.problems.error("not-an-array", `'${name}' is not an array`, position);
  const element = array ? (index ?? literal(0)) : undefined;
  return { kind: "variable", process: declaration.process, name, index: element, position };
}

/** The left of an assignment, or what follows `?`. */
export function readTarget(scope: Scope, context: ParserRuleContext): VariableRef | undefined {
  const term = readTerm(scope, context);
  const refuse = (message: string): undefined => void scope.problems.error("not-assignable", message, scope.at(term));
  if (term.kind !== "variable") return refuse("only a variable or an array element can take a value");
  if (term.owner) return refuse("a variable that is named with '->' can only be read");
  const target = resolveVariable(scope, term);
  if (!target) return undefined;
  if (declarationOf(scope, target).variable.constant) return refuse(`the constant '${target.name}' cannot be assigned`);
  if (scope.process!.name === scope.property && target.process === undefined) {
    return refuse(`the property process cannot assign the global '${target.name}'`);
  }
  return target;
}
