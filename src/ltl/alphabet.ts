import { all, any, not } from "../model/build.js";
import type { Binary, BinaryOperator, Expr } from "../model/expression.js";
import { subexpressions } from "../model/traverse.js";
import { ALWAYS, type Label, type Labels, NEVER } from "./labels.js";

/** Guards are sums of products, which can be exponential in the parts of an atom. */
const MOST_PARTS = 10;
const OPPOSITE: Partial<Record<BinaryOperator, BinaryOperator>> = { "!=": "==", ">=": "<", "<=": ">" };

/** Whether the expression has an index or a division, so that something before it may be its protection. */
export function isDelicate(expr: Expr): boolean {
  return subexpressions(expr).some((node) =>
    node.kind === "binary" ? node.operator === "/" || node.operator === "%" : node.kind === "variable" && node.index,
  );
}

/**
 * Turns atoms into labels, and labels into guards. An atom is one proposition, unless it shares a part with another:
 * taking it apart then shows which edges are impossible. A delicate atom always stays whole.
 */
export class Alphabet {
  private readonly propositions: Expr[] = [];
  private readonly indices = new Map<string, number>();
  private readonly shared = new Set<string>();

  constructor(
    private readonly labels: Labels,
    atoms: readonly Expr[],
  ) {
    const owners = new Map<string, string>();
    for (const expr of atoms) {
      const owner = keyOf(expr);
      for (const part of partsOf(expr)) {
        if ((owners.get(part) ?? owner) !== owner) this.shared.add(part);
        owners.set(part, owner);
      }
    }
  }

  label(atom: Expr): Label {
    const { expr, positive } = unsigned(atom);
    const label = this.unsignedLabel(expr);
    return positive ? label : this.labels.not(label);
  }

  /** What cannot fail is tested first, and the rest in the order of the formula. */
  guard(label: Label): Expr {
    const products = this.labels.cubes(label).map((cube) => {
      const literals = cube.map(({ proposition, positive }) => {
        const expr = this.propositions[proposition];
        return positive ? expr : not(expr);
      });
      return all(delicateLast(literals));
    });
    return any(delicateLast(products));
  }

  private unsignedLabel(expr: Expr): Label {
    if (expr.kind === "literal") return expr.value ? ALWAYS : NEVER;
    if (isConnective(expr) && this.isWorthSplitting(expr)) {
      const left = this.label(expr.operator === "imply" ? not(expr.left) : expr.left);
      return this.labels[expr.operator === "and" ? "and" : "or"](left, this.label(expr.right));
    }
    const key = keyOf(expr);
    if (!this.indices.has(key)) this.indices.set(key, this.propositions.push(expr) - 1);
    return this.labels.proposition(this.indices.get(key)!);
  }

  private isWorthSplitting(expr: Expr): boolean {
    const parts = partsOf(expr);
    return parts.length <= MOST_PARTS && parts.some((part) => this.shared.has(part)) && !isDelicate(expr);
  }
}

function delicateLast(conditions: readonly Expr[]): Expr[] {
  return [...conditions.filter((expr) => !isDelicate(expr)), ...conditions.filter(isDelicate)];
}

function isConnective(expr: Expr): expr is Binary {
  return expr.kind === "binary" && ["and", "or", "imply"].includes(expr.operator);
}

/** Strips negations, so that `x != 1` and `not (x == 1)` share a proposition with `x == 1`. */
function unsigned(expr: Expr, positive = true): { expr: Expr; positive: boolean } {
  if (expr.kind === "unary" && expr.operator === "not") return unsigned(expr.operand, !positive);
  const operator = expr.kind === "binary" && OPPOSITE[expr.operator];
  return operator ? { expr: { ...expr, operator }, positive: !positive } : { expr, positive };
}

/** The keys of what an atom's connectives join. */
function partsOf(atom: Expr, into: string[] = []): string[] {
  const { expr } = unsigned(atom);
  if (isConnective(expr)) partsOf(expr.right, partsOf(expr.left, into));
  else into.push(keyOf(expr));
  return into;
}

const FIELDS = ["kind", "operator", "value", "process", "name", "state", "channel"];

/** Equal for expressions that differ only in where they stand. */
export function keyOf(expr: Expr): string {
  return JSON.stringify(subexpressions(expr), FIELDS);
}
