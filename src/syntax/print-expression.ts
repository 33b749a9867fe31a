import type { Binary, BinaryOperator, Expr, Unary } from "../model/expression.js";
import type { Doc } from "./layout.js";
import { lowerConditionals } from "./lower/conditionals.js";
import { isConnective, PRECEDENCE } from "./operators.js";
import { chain, concat } from "./phrases.js";

const INT_MIN = -(2 ** 31);

/** Locals of the process `scope` are written bare. */
export function expressionDoc(expr: Expr, scope?: string): Doc {
  switch (expr.kind) {
    case "literal":
      // DVE has no negative numbers, and this one has no positive counterpart.
      return expr.value === INT_MIN ? `(${INT_MIN + 1} - 1)` : String(expr.value);
    case "variable": {
      const name = expr.process === undefined || expr.process === scope ? expr.name : `${expr.process}->${expr.name}`;
      return expr.index ? concat(name, "[", expressionDoc(expr.index, scope), "]") : name;
    }
    case "state":
      return `${expr.process}.${expr.state}`;
    case "unary":
      return concat(
        expr.operator === "not" ? "not " : expr.operator,
        operandDoc(expr.operand, bracketsUnder(expr), scope),
      );
    case "binary":
      return chainDoc(expr, scope);
    // A model is lowered before it is printed. These two are met only in reports.
    case "conditional":
      return expressionDoc(lowerConditionals(expr), scope);
    case "length":
      return `length(${expr.channel})`;
  }
}

function chainDoc(expr: Binary, scope?: string): Doc {
  const links: Doc[] = [];
  let link: Binary = expr;
  for (;;) {
    const { operator, left, right } = link;
    links.push(concat(`${operator} `, operandDoc(right, needsBrackets(right, operator, "right"), scope)));
    const bracketed = needsBrackets(left, operator, "left");
    if (bracketed || left.kind !== "binary" || PRECEDENCE[left.operator] !== PRECEDENCE[operator]) {
      links.push(operandDoc(left, bracketed, scope));
      break;
    }
    link = left;
  }
  return chain(links.reverse(), expr.operator);
}

function operandDoc(operand: Expr, bracketed: boolean, scope?: string): Doc {
  const doc = expressionDoc(operand, scope);
  return bracketed ? concat("(", doc, ")") : doc;
}

/** `--` is a token of its own, and `-1` is read as one number. */
function bracketsUnder({ operator, operand }: Unary): boolean {
  if (operand.kind === "binary" || operand.kind === "conditional") return true;
  return operator === "-" && (operand.kind === "literal" || (operand.kind === "unary" && operand.operator === "-"));
}

/** Where DVE needs them, where C would group otherwise, and where a reader might. */
function needsBrackets(operand: Expr, parent: BinaryOperator, side: "left" | "right"): boolean {
  const outer = PRECEDENCE[parent];
  if (operand.kind === "unary") return operand.operator === "not" && !isConnective(parent);
  if (operand.kind !== "binary") return operand.kind === "conditional";
  const inner = PRECEDENCE[operand.operator];
  if (inner < outer || (inner === outer && side === "right")) return true;
  if (isConnective(parent)) return inner === outer && (parent === "imply" || operand.operator !== parent);
  if (outer === PRECEDENCE["|"] || outer === PRECEDENCE["<<"]) return operand.operator !== parent;
  return inner <= PRECEDENCE["<"];
}
